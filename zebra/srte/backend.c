// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what zebra and its back ends share.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "zebra/srte/backend.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_INHERITED, "SR Policy inherited route");

const struct zsr_backend *zsr_backends[2];
struct zsr_core zsr_core;
struct zsr_config zsr_config;
struct zsr_status zsr_status;

PREDECL_HASH(inherited);

/* Without a family, the table is a nexthop id. */
struct entry {
	struct inherited_item item;
	struct zsr_route_key key;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t entry_hash(const struct entry *entry)
{
	return jhash(&entry->key, sizeof(entry->key), 0);
}

DECLARE_HASH(inherited, struct entry, item, entry_cmp, entry_hash);

static struct inherited_head inherited;

struct zsr_route_key zsr_route_key(uint32_t table, const struct prefix *prefix)
{
	struct zsr_route_key key = { table, prefix->family, prefix->prefixlen };

	memcpy(key.address, &prefix->u, prefix_blen(prefix));
	return key;
}

static struct entry *find(struct zsr_route_key key)
{
	return inherited_find(&inherited, &(struct entry){ .key = key });
}

void zsr_inherit_route(const struct zsr_route_key *key)
{
	struct entry *entry = XCALLOC(MTYPE_SR_INHERITED, sizeof(*entry));

	entry->key = *key;
	if (inherited_add(&inherited, entry))
		XFREE(MTYPE_SR_INHERITED, entry);
}

void zsr_inherit_id(uint32_t id)
{
	zsr_inherit_route(&(struct zsr_route_key){ .table = id });
}

bool zsr_route_is_inherited(uint32_t table, const struct prefix *prefix)
{
	return inherited_count(&inherited) && find(zsr_route_key(table, prefix));
}

bool zsr_id_is_inherited(uint32_t id)
{
	return find((struct zsr_route_key){ .table = id });
}

void zsr_disinherit_route(uint32_t table, const struct prefix *prefix)
{
	struct entry *entry = inherited_count(&inherited) ? find(zsr_route_key(table, prefix))
							  : NULL;

	if (entry)
		inherited_del(&inherited, entry);
	XFREE(MTYPE_SR_INHERITED, entry);
}

void zsr_disinherit_routes(void)
{
	struct entry *entry;

	frr_each_safe (inherited, &inherited, entry) {
		if (!entry->key.family)
			continue;
		inherited_del(&inherited, entry);
		XFREE(MTYPE_SR_INHERITED, entry);
	}
}

void zsr_disinherit_all(void)
{
	struct entry *entry;

	while ((entry = inherited_pop(&inherited)))
		XFREE(MTYPE_SR_INHERITED, entry);
}
