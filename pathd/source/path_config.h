// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configuration as a source of policies and paths.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Each source in this folder turns what it hears into calls of path_store.h, and knows nothing of
 * selection: this one, bgpd (path_bgp.h) and PCEs (path_pce.h). Northbound callbacks only note
 * what has changed. It is read from the YANG data tree after the commit, so nothing depends on the
 * order of the changes within one.
 */

#ifndef _FRR_PATH_CONFIG_H
#define _FRR_PATH_CONFIG_H

#include "lib/hook.h"

#include "pathd/policy/path_policy.h"

struct lyd_node;

/* path_settings has been read anew. */
DECLARE_HOOK(path_settings_changed, (const struct path_settings *former), (former));
/* A commit is being read. It may have changed what policies share: settings, or segment lists. */
DECLARE_HOOK(path_config_read, (bool shared_changed), (shared_changed));
/* A policy's own entry has been read, or has gone. */
DECLARE_HOOK(path_policy_configured, (const struct sr_policy_key *key), (key));
/* After each path_config_apply(). */
DECLARE_HOOK(path_config_applied, (const struct sr_policy_key *key, const struct lyd_node *node),
	     (key, node));

extern void path_config_init(void);
extern void path_config_fini(void);

/* What a commit changes, or removes. */
extern void path_config_changed(void);
extern void path_config_settings_changed(void);
extern void path_config_policy_changed(const struct lyd_node *policy);
extern void path_config_list_changed(const struct lyd_node *list);
/* Whether all of that has been read. */
extern bool path_config_idle(void);

/* The running configuration's srte container, or NULL. */
extern const struct lyd_node *path_config_srte(void);
/* That policy's own entry, or NULL. */
extern const struct lyd_node *path_config_policy(const struct sr_policy_key *key);
extern bool path_config_is_template(const struct lyd_node *node);
/* Gives the policy what its own entry or a template has; with NULL, takes that away. */
extern void path_config_apply(const struct sr_policy_key *key, const struct lyd_node *node);
/* Of a policy or a remote-policy. Options that it leaves out stay as they are. */
extern void path_config_attributes(struct path_attributes *attributes, const struct lyd_node *node);

/*
 * Of a path that is known by its preference. It is the distinguisher of the path's state report,
 * so it stays the same over a restart, and away from the low numbers that controllers use.
 */
#define PATH_DISCRIMINATOR(preference) (UINT32_MAX - (preference))

#endif /* _FRR_PATH_CONFIG_H */
