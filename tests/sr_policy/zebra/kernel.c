// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: a kernel in memory, in place of zebra/srte/linux/kernel.c.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/linux/queue.h"
#include "zebra/srte/linux/shared.h"

#include "tests/sr_policy/zebra/inputs.h"
#include "tests/sr_policy/zebra/kernel.h"

#define MEMBERS 4

struct entry {
	struct zsr_fib_key key;
	/* A nexthop has a hop, a group members, a route one member, and a local SID a name. */
	struct zsr_hop hop;
	struct zsr_share members[MEMBERS];
	const char *sid;
	struct ipaddr token;
	bool tunnel;
	struct zsr_link_classes links;
};

struct fake_kernel fake_kernel;

/* A darr. */
static struct entry *entries;

static struct entry *find(struct zsr_fib_key wanted)
{
	SR_EACH (entry, entries, darr_len(entries))
		if (entry->key.id == wanted.id && entry->key.table == wanted.table &&
		    entry->key.label == wanted.label &&
		    !ipaddr_cmp(&entry->key.address, &wanted.address))
			return entry;
	return NULL;
}

static enum zsr_fib_kind kind_of(const struct entry *entry)
{
	if (!entry->key.id)
		return ZSR_FIB_ROUTE;
	return entry->members->id ? ZSR_FIB_GROUP : ZSR_FIB_NEXTHOP;
}

static bool put(struct entry entry, const void *owner, struct zsr_error *error)
{
	struct entry *old = find(entry.key);

	if (++fake_kernel.writes == fake_kernel.refuse_at)
		return zsr_fail(error, "refused");

	fake_kernel.replacements += old != NULL;
	*(old ? old : darr_append(entries)) = entry;
	zsr_fib_add(&entry.key, owner, kind_of(&entry), false);
	return true;
}

bool zsr_kernel_nexthop(struct zsr_fib_key *new_key, const void *owner, const struct zsr_hop *to,
			struct zsr_error *error)
{
	if (!new_key->id)
		new_key->id = zsr_fib_next_id();
	return put((struct entry){ *new_key, *to }, owner, error);
}

bool zsr_kernel_tunnel(struct zsr_fib_key *new_key, const void *owner,
		       const struct in6_addr *source, const struct in6_addr *sid,
		       struct zsr_error *error)
{
	new_key->id = zsr_fib_next_id();
	return put((struct entry){ *new_key,
				   { ZSR_HOP_SRV6, 1, .sids = { *sid } },
				   .tunnel = true,
				   .links = { source->s6_addr[IPV6_MAX_BYTELEN - 2],
					      source->s6_addr[IPV6_MAX_BYTELEN - 1] } },
		   owner, error);
}

bool zsr_kernel_group(struct zsr_fib_key *group, const void *owner, const struct zsr_share *members,
		      bool *was_lost, struct zsr_error *error)
{
	struct entry entry = {};

	if (!group->id)
		group->id = zsr_fib_next_id();
	else if (zsr_fib_has(group) && !find(*group))
		*was_lost = true;
	entry.key = *group;
	memcpy(entry.members, members, MIN(darr_size(members), sizeof(entry.members)));
	return put(entry, owner, error);
}

bool zsr_kernel_route(const struct zsr_fib_key *route, const void *owner, uint32_t id,
		      struct zsr_error *error)
{
	return put((struct entry){ *route, .members = { { id, 1 } } }, owner, error);
}

int zsr_kernel_label(const struct zsr_fib_key *label, const void *owner,
		     const struct zsr_member *members, struct zsr_error *error)
{
	int refusal = find(*label) ? EEXIST : 0;

	if (refusal)
		zsr_fail(error, "taken");
	else if (!put((struct entry){ *label, members->hop }, owner, error))
		refusal = EINVAL;
	return refusal;
}

bool zsr_kernel_sid(const struct zsr_fib_key *sid, const void *owner, enum zsr_behavior behavior,
		    const struct ipaddr *token, bool counts, struct zsr_error *error)
{
	static const char *const names[][2] = { [ZSR_END] = { "End", "End count" },
						[ZSR_END_PSP] = { "End PSP", "End PSP count" },
						[ZSR_END_X] = { "End.X", "End.X count" },
						[ZSR_END_DX] = { "End.DX", "End.DX count" } };

	return put((struct entry){ *sid, .sid = names[behavior][counts],
				   .token = token ? *token : (struct ipaddr){} },
		   owner, error);
}

void zsr_kernel_counts(const struct zsr_fib_key *sid,
		       void (*tell)(const struct zsr_fib_key *key, struct zsr_count count))
{
}

void fake_kernel_delete(struct zsr_fib_key gone)
{
	const struct entry *entry = find(gone);

	if (entry)
		darr_remove(entries, (unsigned int)(entry - entries));
	if (!darr_len(entries))
		darr_free(entries);
}

void zsr_kernel_remove(const struct zsr_fib_key *gone, const void *owner)
{
	if (zsr_fib_remove(gone, owner))
		fake_kernel_delete(*gone);
}

size_t fake_kernel_size(void)
{
	return darr_len(entries);
}

static void follow(char **text, const struct entry *entry, unsigned int fc);

static void follow_hop(char **text, struct zsr_hop to, unsigned int fc)
{
	struct zsr_fib_key first = { .table = zsr_shared_table(),
				     .address = zsr_address(AF_INET6, to.sids) };
	const struct entry *sid;

	if (!find(first))
		first.table = zsr_linux.main_table;
	sid = to.type == ZSR_HOP_SRV6 ? find(first) : NULL;
	if (!sid) {
		put_hop(text, &to);
		return;
	}
	if (!IS_IPADDR_NONE(&sid->token)) {
		follow(text, sid, fc);
		return;
	}

	darr_in_strcatf(*text, "%s > ", sid->sid);
	memmove(to.sids, to.sids + 1, --to.count * sizeof(*to.sids));
	to.reduced = strstr(sid->sid, "PSP");
	put_hop(text, &to);
}

static void follow(char **text, const struct entry *entry, unsigned int fc)
{
	uint32_t weights[MEMBERS];
	size_t count = 0;

	assert_non_null(entry);
	if (entry->sid) {
		struct zsr_fib_key token = { .table = zsr_linux.settings.table_base + fc,
					     .address = entry->token };

		if (!find(token))
			token.table = zsr_shared_table();
		darr_in_strcatf(*text, "%s > ", entry->sid);
		follow(text, find(token), fc);
		return;
	}

	for (; count < MEMBERS && entry->members[count].share; count++)
		weights[count] = entry->members[count].share;
	if (!count) {
		darr_in_strcat(*text, entry->tunnel ? "tunnel > " : "");
		darr_in_strcat(*text, entry->links.any >> fc & 1 ? "TTL + 1 > " : "");
		darr_in_strcat(*text, entry->links.mixed >> fc & 1 ? "SRv6's TTL - 1 > " : "");
		follow_hop(text, entry->hop, fc);
		return;
	}

	sr_shares_to_weights(weights, count, UINT8_MAX);
	for (size_t i = 0; i < count; i++) {
		if (count > 1)
			darr_in_strcatf(*text, "%s%u: ", i ? " | " : "", weights[i]);
		follow(text, find((struct zsr_fib_key){ entry->members[i].id }), fc);
	}
}

char *fake_kernel_follow(struct zsr_fib_key start, unsigned int fc)
{
	char *text = NULL;

	follow(&text, find(start), fc);
	return text;
}

bool zsr_shared_hold(unsigned int *held, enum zsr_shared kind, struct zsr_error *error)
{
	fake_kernel.holds += !(*held >> kind & 1);
	*held |= 1U << kind;
	zsr_linux.shared |= *held;
	return true;
}

void zsr_shared_release(unsigned int *held)
{
	fake_kernel.holds -= __builtin_popcount(*held);
	*held = 0;
}

void zsr_shared_set_mtu(uint32_t mtu)
{
	zsr_linux.tunnel_mtu = mtu;
}

/* There is no second thread, and no time passes. */

void zsr_shared_trim(void)
{
}

void zsr_status_send(void)
{
}

void zsr_later(void (*run)(struct event *event), long msec, struct event **timer)
{
}

void zsr_to_main(void (*run)(void *arg), const void *arg, size_t size)
{
	run((void *)arg);
}
