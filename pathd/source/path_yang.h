// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: reading a YANG data tree by its nodes' names.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * FRR's yang_dnode_get() evaluates XPath for each leaf, which is too slow for thousands of
 * policies, and needs to be told which module a node is in.
 */

#ifndef _FRR_PATH_YANG_H
#define _FRR_PATH_YANG_H

#include "lib/northbound.h"
#include "lib/yang_wrappers.h"

#define SRTE_XPATH "/frr-pathd:pathd/srte"
#define SR_MODULE  "frr-pathd-sr-policy:"

/* The first node of that name, from this sibling on. */
static inline const struct lyd_node *yang_sibling(const struct lyd_node *node, const char *name)
{
	while (node && !strmatch(node->schema->name, name))
		node = node->next;
	return node;
}

/* All of these take a NULL parent for one without children. */
static inline const struct lyd_node *yang_child(const struct lyd_node *parent, const char *name)
{
	return yang_sibling(lyd_child(parent), name);
}

#define YANG_EACH(child, parent, name)                                                             \
	for (const struct lyd_node *child = yang_child(parent, name); child;                       \
	     child = yang_sibling(child->next, name))

static inline const char *yang_text(const struct lyd_node *parent, const char *name)
{
	const struct lyd_node *leaf = yang_child(parent, name);

	return leaf ? lyd_get_value(leaf) : NULL;
}

static inline uint32_t yang_number(const struct lyd_node *parent, const char *name, uint32_t absent)
{
	const char *text = yang_text(parent, name);

	return text ? strtoul(text, NULL, 10) : absent;
}

static inline bool yang_flag(const struct lyd_node *parent, const char *name, bool absent)
{
	const char *text = yang_text(parent, name);

	return text ? strmatch(text, "true") : absent;
}

static inline int yang_choice(const struct lyd_node *parent, const char *name, int absent)
{
	const struct lyd_node *leaf = yang_child(parent, name);

	return leaf ? yang_dnode_get_enum(leaf, NULL) : absent;
}

static inline struct ipaddr yang_address(const struct lyd_node *parent, const char *name)
{
	const char *text = yang_text(parent, name);
	struct ipaddr address = {};

	if (text)
		str2ipaddr(text, &address);
	return address;
}

#endif /* _FRR_PATH_YANG_H */
