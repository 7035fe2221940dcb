// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a configured candidate path's contents.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_CONFIG_PATH_H
#define _FRR_PATH_CONFIG_PATH_H

#include "lib/sr_policy.h"

struct lyd_node;

/* From a candidate-path entry of a policy or a remote-policy, with the lists that it names. */
extern struct sr_path *path_config_path(const struct lyd_node *node);
/* Fills an empty list with the one of that name under the srte container. */
extern void path_config_list(struct sr_list *list, const struct lyd_node *srte, const char *name);

/* A label or an IPv6 address; no SID for NULL. */
extern struct sr_sid yang_sid(const char *text);

/* A darr of a list's entries, by a numeric key. */
extern const struct lyd_node **yang_sorted(const struct lyd_node *parent, const char *list,
					   const char *key);

#endif /* _FRR_PATH_CONFIG_PATH_H */
