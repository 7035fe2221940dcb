// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends forwarding to zebra, and tells the store what the kernel makes of it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each output in this folder hears that a policy's state is new, queues the policy, and reads the
 * state when its turn comes: this one, state reports (path_report.h), PCEP's (path_lsp.h) and the
 * history (path_history.h). path_originate.h announces what is configured for other headends.
 */

#ifndef _FRR_PATH_INSTALL_H
#define _FRR_PATH_INSTALL_H

#include "pathd/policy/path_policy.h"

extern void path_install_update(struct path_policy *policy, bool forwarding_changed);
extern void path_install_forget(struct path_policy *policy);
/* zebra is new, or gone: nothing is installed, and everything is due. */
extern void path_install_replay(void);
extern void path_install_receive(struct sr_reader *r);
/* zebra has changed over by itself. Selection hears of the cause as it would anyway. */
extern void path_install_receive_repair(struct sr_reader *r);

/* What may be sent. */
enum path_install_scope {
	PATH_INSTALL_NOTHING,
	/* Nothing that takes traffic from an earlier pathd's policy for want of a path from BGP. */
	PATH_INSTALL_CHANGES,
	PATH_INSTALL_ALL,
};

extern void path_install_allow(enum path_install_scope scope);
/* There is room on the channel again. */
extern void path_install_resume(void);
extern bool path_install_idle(void);
extern void path_install_fini(void);

#endif /* _FRR_PATH_INSTALL_H */
