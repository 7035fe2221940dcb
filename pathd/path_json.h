// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a policy's state as JSON.
 */

#ifndef _FRR_PATH_JSON_H
#define _FRR_PATH_JSON_H

#include "lib/json.h"

#include "pathd/path_module.h"

/* With detail, its history too. */
extern struct json_object *path_policy_json(const struct srte_policy *policy, bool detail);

/* Adds action, share and SIDs. */
extern void path_hop_json(json_object *json, const struct sr_hop *hop);
/* Adds reason and reasonText, unless there is no reason. */
extern void path_reason_json(json_object *json, enum sr_reason reason);

extern const char *path_origin_name(enum path_origin origin);
/* A darr of the policy's paths, the most preferred first. */
extern const struct path_choice **path_choices_ranked(const struct path_node *node);

#endif /* _FRR_PATH_JSON_H */
