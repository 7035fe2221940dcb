// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: one packet to or from a Linux socket, with the kernel's timestamp.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_MESSAGE_H
#define _FRR_BFD_SR_MESSAGE_H

#include "bfdd/bfd_sr_stamp.h"

/* Of what a socket receives; or of what it sends, when that is asked for. */
extern void bfd_sr_message_timestamps(int fd, bool sending, bool enable);
/* Has a UDP socket of both families give each packet's destination and hop limit, for replies. */
extern bool bfd_sr_message_details(int fd);

/* Fails if nothing waits. The data is empty for another host's packet, or one that is cut. */
extern bool bfd_sr_message_receive(int fd, void *buffer, size_t size,
				   struct bfd_sr_datagram *datagram);
/* Sets errno, or else *when unless that is NULL. */
extern bool bfd_sr_message_send(int fd, const struct sr_writer *packet, void *to, socklen_t size,
				int64_t *when);
/* From the address that the request went to. */
extern void bfd_sr_message_reply(int fd, const struct bfd_sr_datagram *request,
				 const struct sr_writer *reply);

#endif /* _FRR_BFD_SR_MESSAGE_H */
