// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what "ping sr-te" and "traceroute sr-te" share.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A command is a run over some segment lists. It has bfdd test each, one test at a time, and
 * prints the results to a vty that is suspended until the run ends.
 */

#ifndef _FRR_PATH_OAM_H
#define _FRR_PATH_OAM_H

#include "lib/json.h"
#include "lib/sr_policy_oam.h"
#include "lib/vty_walk.h"

#include "pathd/policy/path_policy.h"

/* clang-format off */
#define PATH_OAM_POLICY_STR                                                                        \
	"Over the segment lists of an SR Policy\n"                                                 \
	"SR Policy color\n"                                                                        \
	"SR Policy color value\n"                                                                  \
	"SR Policy endpoint\n"                                                                     \
	"SR Policy endpoint IPv4 address\n"                                                        \
	"SR Policy endpoint IPv6 address\n"                                                        \
	"Only the lists that carry one class\n"                                                    \
	"Forwarding class\n"                                                                       \
	"The lists of that path, active or not\n"                                                  \
	"The path's name\n"                                                                        \
	"The lists of the path of that preference, active or not\n"                                \
	"Administrative Preference\n"
/* clang-format on */

/* A command's words; each of the last three may be NULL. */
struct path_oam_target {
	uint32_t color;
	const char *endpoint, *forwarding_class, *name, *preference;
};

struct path_oam_list {
	struct path_oam_run *run;
	struct sr_stack *stack;
	/* Its element of "lists". It is filled for text too, but not printed. */
	json_object *json;
	/* The command's own, zeroed at first. */
	void *state;

	/* The test that bfdd has, or 0. */
	uint32_t test;
	bool finished;
	struct event *t_next;
};

struct path_oam_command {
	/* Whether all lists are tested at once, or each in turn. */
	bool together;
	size_t state_size;
	/* The first two end in path_oam_send(), path_oam_later() or path_oam_finish(). */
	void (*next)(struct path_oam_list *list);
	void (*result)(struct path_oam_list *list, const struct sr_test_result *result);
	/* For each list when the run ends, also early. Optional. */
	void (*summary)(struct path_oam_list *list);
};

PREDECL_DLIST(path_oam_runs);

struct path_oam_run {
	const struct path_oam_command *command;
	struct sr_policy_key key;
	bool json;
	/* ping's */
	uint32_t count, interval_ms;
	uint16_t size;

	struct path_oam_runs_item item;
	struct vty_stream *stream;
	json_object *report;
	/* A darr. */
	struct path_oam_list *lists;
	size_t finished;
};

/* Copies the run's settings, up to its size. The command must return the result. */
extern int path_oam_start(struct vty *vty, const struct path_oam_run *settings,
			  const struct path_oam_target *target);
/* It fills in the test's probe. */
extern void path_oam_send(struct path_oam_list *list, struct sr_test test, uint32_t timeout_ms);
extern void path_oam_later(struct path_oam_list *list, long msec);
extern void path_oam_finish(struct path_oam_list *list);

/* Prints, unless the run is for JSON. */
#define path_oam_out(list, ...)                                                                    \
	((list)->run->json ? (void)0 : vty_stream_out((list)->run->stream, __VA_ARGS__))

extern void path_oam_receive(struct sr_reader *r);
/* bfdd has come or gone, or pathd ends: so do all runs. */
extern void path_oam_abort(void);

/* In path_ping.c and path_traceroute.c */
extern void path_ping_init(void);
extern void path_traceroute_init(void);

#endif /* _FRR_PATH_OAM_H */
