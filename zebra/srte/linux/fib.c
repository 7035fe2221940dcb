// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our nexthops and routes in the kernel's FIB.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"
#include "lib/zclient.h"

#include "zebra/srte/linux/fib.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_FIB, "SR Policy FIB entry");

PREDECL_HASH(entries);

struct entry {
	struct entries_item item;
	struct zsr_fib_key key;
	const void *owner;
	enum zsr_fib_kind kind;
	bool on_device, lost, seen;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	/* NOLINTNEXTLINE(*-memory-comparison,cert-exp42-c,cert-flp37-c): unused bytes are zero */
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

static uint32_t entry_hash(const struct entry *entry)
{
	return jhash(&entry->key, sizeof(entry->key), 0);
}

DECLARE_HASH(entries, struct entry, item, entry_cmp, entry_hash);

static struct entries_head fib;
struct zsr_status zsr_fib_counts;

static struct entry *find(const struct zsr_fib_key *key)
{
	return entries_find(&fib, &(struct entry){ .key = *key });
}

static size_t *count_of(const struct entry *entry)
{
	if (!entry->owner)
		return &zsr_fib_counts.stale;
	return entry->key.id ? &zsr_fib_counts.nexthops : &zsr_fib_counts.routes;
}

void zsr_fib_add(const struct zsr_fib_key *key, const void *owner, enum zsr_fib_kind kind,
		 bool on_device)
{
	struct entry *entry = find(key);

	if (entry) {
		--*count_of(entry);
	} else {
		entry = XCALLOC(MTYPE_SR_FIB, sizeof(*entry));
		entry->key = *key;
		entries_add(&fib, entry);
	}
	entry->owner = owner;
	entry->kind = kind;
	entry->on_device = on_device;
	entry->lost = false;
	++*count_of(entry);
}

bool zsr_fib_remove(const struct zsr_fib_key *key, const void *owner)
{
	struct entry *entry = find(key);

	if (!entry || entry->owner != owner)
		return false;

	--*count_of(entry);
	entries_del(&fib, entry);
	XFREE(MTYPE_SR_FIB, entry);
	return true;
}

bool zsr_fib_has(const struct zsr_fib_key *key)
{
	return find(key);
}

enum zsr_fib_kind zsr_fib_kind(const struct zsr_fib_key *key)
{
	const struct entry *entry = find(key);

	return entry ? entry->kind : ZSR_FIB_KINDS;
}

const void *zsr_fib_owner(const struct zsr_fib_key *key)
{
	const struct entry *entry = find(key);

	return entry && !entry->lost ? entry->owner : NULL;
}

struct zsr_fib_key *zsr_fib_stale(void)
{
	struct zsr_fib_key *keys = NULL;
	struct entry *entry;

	for (int kind = ZSR_FIB_KINDS; kind--;)
		frr_each (entries, &fib, entry)
			if (!entry->owner && entry->kind == kind)
				darr_push(keys, entry->key);
	return keys;
}

uint32_t zsr_fib_next_id(void)
{
	static uint32_t last;
	struct zsr_fib_key key = {};

	do {
		last = (last + 1) % ZSR_IDS;
		key.id = ZSR_FIRST_ID + ZSR_IDS + last;
	} while (zsr_fib_has(&key));
	return key.id;
}

static void lose(struct entry *entry)
{
	zsr_fib_counts.losses += entry->owner && !entry->lost;
	entry->lost = true;
}

bool zsr_fib_lose(const struct zsr_fib_key *key)
{
	struct entry *entry = find(key);

	if (entry)
		lose(entry);
	return entry;
}

void zsr_fib_lose_on_device(void)
{
	struct entry *entry;

	frr_each (entries, &fib, entry)
		if (entry->on_device)
			lose(entry);
}

void zsr_fib_seen(const struct zsr_fib_key *key)
{
	struct entry *entry = find(key);

	if (entry)
		entry->seen = true;
}

void zsr_fib_lose_unseen(bool whole)
{
	struct entry *entry;

	frr_each (entries, &fib, entry) {
		if (whole && entry->key.id && !entry->seen)
			lose(entry);
		entry->seen = false;
	}
}
