// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configuration, read from the YANG data tree.
 *
 * Northbound callbacks only mark what has changed. It is read when selection next needs it, so
 * nothing depends on the order of the changes within a commit.
 */

#ifndef _FRR_PATH_CONFIG_H
#define _FRR_PATH_CONFIG_H

#include "lib/sr_policy_settings.h"

#include "pathd/path_module.h"

struct lyd_node;

/* What is configured for all policies. */
struct path_config {
	struct path_options options;
	struct sr_settings settings;
	bool resolve_via_default;
	uint32_t hold_seconds;
};

extern struct path_config path_config;

extern void path_config_init(void);
extern void path_config_fini(void);

/* Takes on what is under the srte container. */
extern void path_config_apply(const struct lyd_node *srte);
extern void path_config_read_options(struct path_options *options, const struct lyd_node *parent);

/* Reads a policy and its configured paths again, and its paths from PCEP. */
extern void path_config_load(struct srte_policy *policy);
extern void path_config_forget(struct srte_policy *policy);

/* The running configuration's srte container, or NULL. */
extern const struct lyd_node *path_config_srte(void);

#endif /* _FRR_PATH_CONFIG_H */
