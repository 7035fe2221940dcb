// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends a probe over a segment list, for liveness and for tests alike.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_SENDER_H
#define _FRR_BFD_SR_SENDER_H

#include "bfdd/bfd_sr_packet.h"

/* Around a sender's life. The probe must last as long. */
extern void bfd_sr_sender_open(struct bfd_sr_sender *sender, const struct sr_probe *probe);
extern void bfd_sr_sender_close(struct bfd_sr_sender *sender);

/* Before each round of packets; anew, it chooses the addresses again. Returns NULL, or why not. */
extern const char *bfd_sr_sender_prepare(struct bfd_sr_sender *sender, bool anew);
/* Sets errno if the kernel refuses, and *when, unless NULL, to the packet's timestamp. */
extern bool bfd_sr_sender_send(const struct bfd_sr_sender *sender, enum bfd_sr_shape shape,
			       int64_t *when);

/* Whoever is not on the path must not be able to guess it. */
extern uint64_t bfd_sr_unguessable(void);

#endif /* _FRR_BFD_SR_SENDER_H */
