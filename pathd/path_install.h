// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends forwarding to zebra, and follows what the kernel makes of it.
 */

#ifndef _FRR_PATH_INSTALL_H
#define _FRR_PATH_INSTALL_H

#include "lib/sr_policy_channel.h"

#include "pathd/path_module.h"

/* In path_zebra.c */
extern struct zclient *zclient;

extern struct sr_channel path_zebra_channel;

extern void path_install_init(void);
extern void path_install_fini(void);

extern void path_install_update(struct srte_policy *policy, bool forwarding_changed);
extern void path_install_forget(struct srte_policy *policy);

extern void path_install_settings(void);
extern void path_install_hold(uint32_t seconds);
/* The Module has settled. */
extern void path_install_resume(void);

/* The number of policies whose latest forwarding the kernel has acknowledged. */
extern size_t path_install_count(void);
/* What the kernel said to that path, or with NULL to the policy's drop; else NULL. */
extern const char *path_install_error(const struct path_node *node,
				      const struct path_choice *choice);

#endif /* _FRR_PATH_INSTALL_H */
