// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: policies and paths for pathd's selection, without a daemon.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_WORLD_H
#define _FRR_WORLD_H

#include "pathd/policy/path_graph.h"
#include "pathd/policy/path_select.h"

#include "tests/sr_policy/support.h"

extern struct path_graph graph;
/* The colors in the order in which their selection was finished, since the last settle(). */
extern uint32_t *selection_order;

/* cmocka's setup and teardown. */
extern int world_start(void **state);
extern int world_end(void **state);

/* All policies have one endpoint, and are known by color. This one is made if need be. */
extern struct path_policy *policy(uint32_t color);
extern struct path_policy *policy_find(uint32_t color);

/* Takes the path over. Each list's one label is its SID; it resolves until a test says not. */
extern struct path_candidate *path_add(uint32_t color, uint32_t discriminator,
				       struct sr_path *path);
/* Likewise, where the other is from BGP and AS 0. */
extern struct path_candidate *path_add_from(enum path_origin origin, uint32_t asn, uint32_t color,
					    uint32_t discriminator, struct sr_path *path);
extern void path_remove(struct path_candidate *candidate);
extern void list_set_fault(struct path_candidate *candidate, size_t list, enum sr_reason fault);

extern struct sr_path *path_of(enum sr_path_type type, uint32_t preference);
extern struct sr_path *with_list(struct sr_path *path, mpls_label_t label, uint32_t weight);
extern struct sr_path *with_child(struct sr_path *path, uint32_t color, uint32_t weight);
extern struct sr_path *with_class(struct sr_path *path, uint8_t fc, uint32_t color, bool drop);

/* Selects until nothing is left, so many touched policies at a time. */
extern void settle(size_t batch);

/* Stand for a list's label below. */
#define IGP  1
#define DROP 2

/* The part of a class's flows that goes to that label. */
extern double share_of(const struct path_policy *entry, unsigned int fc, mpls_label_t label);

/* The groups of tests; each returns its number of failures. */
extern int test_select(void);
extern int test_graph(void);
extern int test_model(void);
extern int test_protect(void);
extern int test_stack(void);

#endif /* _FRR_WORLD_H */
