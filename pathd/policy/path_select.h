// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy selection (RFC 9256 2.8 to 2.11, and 5): from candidate paths and what is known of
 * the network, to a policy's state.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_SELECT_H
#define _FRR_PATH_SELECT_H

#include "pathd/policy/path_policy.h"

/* The policy's paths in the order in which selection tries them; the first, if after is NULL. */
extern struct path_candidate *path_select_next(struct path_policy *policy,
					       struct path_candidate *after);
/* Whether selection would take the path, if it came to it. */
extern bool path_select_is_valid(struct path_candidate *candidate);

/* Sets the state, and every reason. Returns whether the forwarding changed. */
extern bool path_select(struct path_policy *policy);

/* The least number of valid lists that it needs, beside one. */
extern size_t path_minimum_lists(const struct path_candidate *candidate);
/* The policy whose hops take the place of that list's first SID, or NULL. */
extern const struct path_policy *path_spliced_child(const struct path_candidate *candidate,
						    size_t list);
/* Why such a hop cannot lead that list. */
extern enum sr_reason path_splice_fault(const struct sr_hop *hop, const struct sr_stack *stack);
/*
 * A child's hop as the parent uses it, with a reference to its stack. rest, unless NULL, is a list
 * that starts with the child's binding SID.
 */
extern struct sr_hop path_child_hop(const struct path_candidate *parent,
				    const struct path_policy *child, const struct sr_stack *rest,
				    const struct sr_hop *hop);

/* The constituent of a per-flow path for that class, as an index, or -1. */
extern int path_class_constituent(const struct sr_path *path, unsigned int forwarding_class);
/* SR_ACTION_LIST if the class goes to its constituent; else what it falls back to. */
extern enum sr_action path_class_action(const struct path_candidate *candidate,
					unsigned int forwarding_class);

#endif /* _FRR_PATH_SELECT_H */
