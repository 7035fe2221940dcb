// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what a policy's forwarding comes to when some of its segment lists fail.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * pathd flattens a policy, and so zebra cannot tell its children or paths apart. With standby
 * protection it also gets a tree of them: enough to work out what pathd would send next.
 */

#ifndef _FRR_SR_POLICY_PROTECTION_H
#define _FRR_SR_POLICY_PROTECTION_H

#include "lib/sr_policy_forwarding.h"

/* Of a whole tree. */
#define SR_PROTECTION_HOPS_MAX	 4096
#define SR_PROTECTION_HEIGHT_MAX 64

enum sr_protection_type {
	/* Forwarding: one segment list, or all of a policy that has no protection. */
	SR_PROTECTION_HOPS,
	/* Likewise, a per-flow path's classes without a constituent. They keep no path valid. */
	SR_PROTECTION_FALLBACK,
	/* A candidate path, whose branches are its lists or constituents. */
	SR_PROTECTION_PATH,
	/* Two branches: the active path, and the backup. */
	SR_PROTECTION_CHOICE,
} __attribute__((packed));

enum sr_first_sid {
	SR_FIRST_SID_IGNORED,
	SR_FIRST_SID_MUST_RESOLVE,
	/* Over the default route, if need be. */
	SR_FIRST_SID_MAY_USE_DEFAULT,
} __attribute__((packed));

struct sr_protection_branch {
	struct sr_protection *node;
	/* A bit per class, and the weight among the branches of each. */
	uint8_t classes;
	uint32_t weight;
};

/* Shared, and constant once it is filled. */
struct sr_protection {
	uint32_t references;
	enum sr_protection_type type;
	/* What it needs itself: its one list's first SID, and unless 0, that probe of bfdd. */
	enum sr_first_sid first_sid;
	uint32_t probe, revert_delay_ms;
	/* Of a path: it fails with fewer branches than this, or with none. */
	uint16_t minimum;

	struct sr_forwarding forwarding;
	/* A darr. */
	struct sr_protection_branch *branches;

	/* From here down. */
	bool has_backup;
	uint8_t height;
	uint32_t hop_count;
};

extern struct sr_protection *sr_protection_new(enum sr_protection_type type);
/* Each takes NULL. */
extern struct sr_protection *sr_protection_ref(struct sr_protection *node);
extern void sr_protection_unref(struct sr_protection **node);
extern bool sr_protection_same(const struct sr_protection *a, const struct sr_protection *b);

/* Takes its own reference to the stack. */
extern void sr_protection_add_hop(struct sr_protection *node, struct sr_hop hop);
/* Takes over the reference to the branch's node. */
extern void sr_protection_add_branch(struct sr_protection *node,
				     struct sr_protection_branch branch);
extern bool sr_protection_fits(const struct sr_protection *node);

/*
 * Sets "out" to what is left without the nodes that have failed, and returns whether that is
 * other than pathd has selected. It asks about every node that needs anything. A class with no way
 * left, and a policy with none, stay as they are: pathd may know of a third path.
 */
extern bool sr_protection_repair(const struct sr_protection *root,
				 bool (*failed)(const struct sr_protection *node, void *arg),
				 void *arg, struct sr_forwarding *out);
/* Sets "out" to the forwarding with every backup in use. */
extern void sr_protection_standby(const struct sr_protection *root, struct sr_forwarding *out);

extern void sr_put_protection(struct sr_writer *w, const struct sr_protection *node);
/* NULL if the reader fails. */
extern struct sr_protection *sr_get_protection(struct sr_reader *r);

#endif /* _FRR_SR_POLICY_PROTECTION_H */
