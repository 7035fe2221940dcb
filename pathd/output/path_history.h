// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: each policy's last changes, the oldest first. Each is logged and notified too.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_HISTORY_H
#define _FRR_PATH_HISTORY_H

#include "pathd/policy/path_policy.h"

#define PATH_CHANGE_TEXT_SIZE 1024

/* What zebra did by itself, under standby protection. */
enum path_repair {
	PATH_REPAIR_NONE,
	/* The active path is as it was. */
	PATH_REPAIR_BEGUN,
	PATH_REPAIR_ENDED,
	/* Before pathd made this change. */
	PATH_REPAIR_CONFIRMED,
} __attribute__((packed));

struct path_change {
	uint32_t time;
	/* The new active path; origin is 0 if there is none. */
	uint32_t preference, discriminator;
	enum path_origin origin;
	/* The constituent that the reason is about; else 0. */
	uint32_t child;
	/* What became of the former one, or of a part of this one; else SR_REASON_NONE. */
	enum sr_reason reason;
	bool same_path, withdrawn;
	enum path_repair repair;
	/* If the path is the same: how many hops it has now, and the first few. */
	uint16_t hop_count;
	struct sr_forwarding forwarding;
};

extern void path_history_record(struct path_policy *policy, bool forwarding_changed);
/* It is late if pathd has changed the policy since. */
extern void path_history_record_repair(struct path_policy *policy, const struct sr_repair *repair,
				       bool late);
extern void path_history_forget(struct path_policy *policy);
extern void path_history_fini(void);

extern const char *path_change_text(const struct path_change *change, char *buffer, size_t size);
/* Why the best path of an invalid policy is invalid, down through the children that it lacks. */
extern const char *path_cause_text(const struct path_policy *policy, char *buffer, size_t size);

#endif /* _FRR_PATH_HISTORY_H */
