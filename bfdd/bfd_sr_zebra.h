// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what zebra tells bfdd about the way out.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_ZEBRA_H
#define _FRR_BFD_SR_ZEBRA_H

#include "lib/sr_policy_channel.h"
#include "lib/sr_policy_probe.h"

/* Each session holds what its list needs. */
extern void bfd_sr_zebra_hold(const struct sr_stack *list);
extern void bfd_sr_zebra_release(const struct sr_stack *list);

/* NULL until zebra has answered, and :: if there is no encapsulation source. */
extern const struct in6_addr *bfd_sr_zebra_source(void);
/* For a held SR-MPLS list; NULL if its first label leads nowhere. */
extern const struct sr_label_way *bfd_sr_zebra_way(const struct sr_stack *list);

/* zebra wants a session's verdicts, or no longer; and zebra has come or gone. */
extern void bfd_sr_zebra_listen(void (*watch)(uint32_t id, bool wanted), void (*changed)(void));
extern void bfd_sr_zebra_verdict(uint32_t id, bool up);

extern void bfd_sr_zebra_init(struct zclient *zclient);

#endif /* _FRR_BFD_SR_ZEBRA_H */
