// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: puts pathd's policies in force, and tells pathd and bgpd how they fare.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_INSTALL_H
#define _FRR_ZEBRA_SRTE_INSTALL_H

#include "zebra/srte/policy.h"

/* These two take the message's forwarding over, and answer pathd later. */
extern void zsr_install(struct sr_policy_message *message);
extern void zsr_install_try(struct sr_policy_message *message);
extern void zsr_uninstall(struct zsr_policy *policy);
/* Tells bgpd. */
extern void zsr_announce(const struct zsr_policy *policy, bool up);

extern void zsr_install_init(void);

#endif /* _FRR_ZEBRA_SRTE_INSTALL_H */
