// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configured templates of on-demand policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_TEMPLATE_H
#define _FRR_PATH_TEMPLATE_H

#include "lib/sr_policy.h"

struct lyd_node;

struct path_template {
	uint32_t color;
	/* It changes with each edit, and is never 0. */
	uint32_t version;
	/* A darr: the colors of all its paths' constituents. */
	uint32_t *children;
	char *prefix_list;
	/* Its configuration, to tell whether a commit has changed it. */
	char *text;
};

extern struct path_templates {
	/* A darr, by color. */
	struct path_template *all;
	uint32_t maximum, hold_down_seconds;
} path_templates;

/* Returns whether anything has changed. With anew, every template counts as edited. */
extern bool path_templates_read(bool anew);
extern void path_templates_fini(void);

extern const struct path_template *path_template_find(uint32_t color);
/* Its entry in the running configuration; NULL if a commit has just removed that. */
extern const struct lyd_node *path_template_node(const struct path_template *template);
extern bool path_template_permits(const struct path_template *template,
				  const struct ipaddr *endpoint);

#endif /* _FRR_PATH_TEMPLATE_H */
