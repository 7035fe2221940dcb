// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a policy's state as JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_JSON_H
#define _FRR_PATH_JSON_H

#include "lib/json.h"

#include "pathd/policy/path_policy.h"

/* With detail, its history too. */
extern struct json_object *path_policy_json(const struct path_policy *policy, bool detail);

/* Adds action, share and SIDs. */
extern void path_hop_json(json_object *json, const struct sr_hop *hop);
/* Adds reason and reasonText, unless there is no reason. */
extern void path_reason_json(json_object *json, enum sr_reason reason);

#endif /* _FRR_PATH_JSON_H */
