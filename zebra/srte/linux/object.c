// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the nexthops, groups, tokens and local SIDs that forwarding is made of.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <netinet/ip6.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "zebra/srte/linux/object.h"
#include "zebra/srte/linux/queue.h"
#include "zebra/srte/linux/shared.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_OBJECT, "SR Policy kernel object");

/* For packets that are on their way to an object. */
#define GRACE_MSEC 200

/* In a dump: a nexthop with its gateway; an encapsulation without its segments; the tunnel's. */
#define DUMP_NEXTHOP 32
#define DUMP_ENCAP   28
#define DUMP_TUNNEL  88

enum object_type {
	OBJECT_NEXTHOP,
	OBJECT_TUNNEL_NEXTHOP,
	OBJECT_GROUP,
	OBJECT_TOKEN,
	OBJECT_SID,
	OBJECT_LABELS,
};

PREDECL_HASH(shared);
PREDECL_DLIST(idle);

struct zsr_object {
	struct shared_item shared_item;
	struct idle_item idle_item;
	struct timeval idle_since;
	uint32_t references;
	enum object_type type;
	/* What it is found by; NULL unless it is shared. */
	void *content;
	size_t content_size;

	/* It has an entry for each bit of entries, so many tables or labels past the key's. */
	struct zsr_fib_key key;
	uint16_t entries;
	uint32_t generation;
	/* A darr of what it leads to. */
	struct zsr_object **children;

	/* A nexthop or a group that the kernel may delete when a link goes down. */
	bool on_link;
	/* Of a nexthop: the bytes of its encapsulation in a dump. */
	uint16_t dump_size;
	/* Of a SID that counts: what is not counted of each packet, for whom, and what was told. */
	uint16_t overhead;
	uint32_t counter;
	struct zsr_count told;
};

static int object_cmp(const struct zsr_object *a, const struct zsr_object *b)
{
	if (a->type != b->type)
		return numcmp(a->type, b->type);
	if (a->content_size != b->content_size)
		return numcmp(a->content_size, b->content_size);
	return memcmp(a->content, b->content, a->content_size);
}

static uint32_t object_hash(const struct zsr_object *object)
{
	return jhash(object->content, object->content_size, object->type);
}

DECLARE_HASH(shared, struct zsr_object, shared_item, object_cmp, object_hash);
DECLARE_DLIST(idle, struct zsr_object, idle_item);

static struct shared_head shared_objects;
/* All objects without references, the longest idle first. */
static struct idle_head idle_objects = INIT_DLIST(idle_objects);
static struct event *t_reap;

static void reap(struct event *event);

void zsr_objects_trim(void)
{
	zsr_later(reap, GRACE_MSEC, &t_reap);
}

static void set_idle(struct zsr_object *object)
{
	monotime(&object->idle_since);
	idle_add_tail(&idle_objects, object);
}

void zsr_object_ref(struct zsr_object *object)
{
	if (object && !object->references++)
		idle_del(&idle_objects, object);
}

void zsr_object_unref(struct zsr_object *object)
{
	if (object && !--object->references)
		set_idle(object);
}

static void add_child(struct zsr_object *object, struct zsr_object *child)
{
	zsr_object_ref(child);
	darr_push(object->children, child);
	object->on_link |= child->on_link;
}

static struct zsr_fib_key key_of(const struct zsr_object *object, unsigned int index)
{
	struct zsr_fib_key key = object->key;

	if (key.label)
		key.label += index;
	else
		key.table += index;
	return key;
}

#define ZSR_EACH_ENTRY(index, object)                                                              \
	for (unsigned int bits_ = (object)->entries, index;                                        \
	     bits_ && (index = __builtin_ctz(bits_), true); bits_ &= bits_ - 1)

bool zsr_object_intact(const struct zsr_object *object)
{
	if (object->generation != zsr_linux.generation && !object->key.id)
		return false;

	ZSR_EACH_ENTRY (i, object) {
		struct zsr_fib_key key = key_of(object, i);

		if (zsr_fib_owner(&key) != object)
			return false;
	}
	SR_EACH (child, object->children, darr_len(object->children))
		if (!zsr_object_intact(*child))
			return false;
	return true;
}

static void share(struct zsr_object *object, const void *content, size_t size)
{
	object->content = memcpy(XMALLOC(MTYPE_SR_OBJECT, size), content, size);
	object->content_size = size;
	shared_add(&shared_objects, object);
}

static void stop_sharing(struct zsr_object *object)
{
	if (object->content)
		shared_del(&shared_objects, object);
	XFREE(MTYPE_SR_OBJECT, object->content);
}

/* A damaged object is not mended: its holders move to a new one. */
static struct zsr_object *find(enum object_type type, const void *content, size_t size)
{
	struct zsr_object wanted = { .type = type,
				     .content = (void *)content,
				     .content_size = size };
	struct zsr_object *object = shared_find(&shared_objects, &wanted);

	if (!object || zsr_object_intact(object))
		return object;

	stop_sharing(object);
	return NULL;
}

static struct zsr_object *create(enum object_type type, const void *content, size_t size)
{
	struct zsr_object *object = XCALLOC(MTYPE_SR_OBJECT, sizeof(*object));

	object->type = type;
	object->entries = 1;
	object->generation = zsr_linux.generation;
	if (content)
		share(object, content, size);
	set_idle(object);
	return object;
}

struct increase {
	uint32_t counter;
	struct zsr_count count;
};

static void take_increase(void *arg)
{
	const struct increase *increase = arg;

	zsr_core.counted(increase->counter, increase->count);
}

static void tell_count(const struct zsr_fib_key *key, struct zsr_count count)
{
	struct zsr_object *sid = (struct zsr_object *)zsr_fib_owner(key);
	struct increase increase;

	if (!sid || !sid->counter || count.packets <= sid->told.packets)
		return;

	count.bytes -= MIN(count.bytes, count.packets * sid->overhead);
	increase = (struct increase){
		sid->counter, { count.packets - sid->told.packets, count.bytes - sid->told.bytes }
	};
	sid->told = count;
	zsr_to_main(take_increase, &increase, sizeof(increase));
}

void zsr_objects_count(void)
{
	if (zsr_uses(ZSR_SHARED_RULES))
		zsr_kernel_counts(NULL, tell_count);
}

static void destroy(struct zsr_object *object)
{
	if (object->counter)
		zsr_kernel_counts(&object->key, tell_count);
	ZSR_EACH_ENTRY (i, object) {
		struct zsr_fib_key key = key_of(object, i);

		zsr_kernel_remove(&key, object);
	}
	SR_EACH (child, object->children, darr_len(object->children))
		zsr_object_unref(*child);

	stop_sharing(object);
	idle_del(&idle_objects, object);
	darr_free(object->children);
	XFREE(MTYPE_SR_OBJECT, object);
}

static uint16_t dump_size_of(const struct zsr_hop *hop)
{
	return hop->count ? DUMP_ENCAP + zsr_hop_size(hop) - offsetof(struct zsr_hop, sids) : 0;
}

struct zsr_object *zsr_nexthop_get(const struct zsr_hop *hop, struct zsr_object *first,
				   struct zsr_object *second, struct zsr_error *error)
{
	struct zsr_object *object = find(OBJECT_NEXTHOP, hop, zsr_hop_size(hop));

	if (object)
		return object;

	object = create(OBJECT_NEXTHOP, hop, zsr_hop_size(hop));
	if (first)
		add_child(object, first);
	if (second)
		add_child(object, second);
	object->on_link = hop->type == ZSR_HOP_LINK;
	if (object->on_link)
		zsr_use_link(hop->ifindex);
	object->dump_size = dump_size_of(hop);
	return zsr_kernel_nexthop(&object->key, object, hop, error) ? object : NULL;
}

bool zsr_nexthop_replace(struct zsr_object *object, const struct zsr_hop *hop,
			 const struct zsr_object *first)
{
	size_t size = zsr_hop_size(hop);

	if (object->type != OBJECT_NEXTHOP || object->references != 1 || !object->content ||
	    ((const struct zsr_hop *)object->content)->type != ZSR_HOP_SRV6 ||
	    darr_len(object->children) != !!first || (first && object->children[0] != first) ||
	    !zsr_object_intact(object) || find(OBJECT_NEXTHOP, hop, size) ||
	    !zsr_kernel_nexthop(&object->key, object, hop, NULL))
		return false;

	stop_sharing(object);
	share(object, hop, size);
	object->dump_size = dump_size_of(hop);
	return true;
}

static struct zsr_share *shares_of(const struct zsr_weighted *members)
{
	struct zsr_share *shares = NULL;

	SR_EACH (member, members, darr_len(members))
		darr_push(shares, ((struct zsr_share){ member->nexthop->key.id, member->share,
						       member->is_placeholder }));
	return shares;
}

size_t zsr_members_dump_size(const struct zsr_weighted *members)
{
	size_t size = 0;

	SR_EACH (member, members, darr_len(members))
		size += DUMP_NEXTHOP + member->nexthop->dump_size;
	return size;
}

bool zsr_members_write(struct zsr_fib_key *key, const void *owner,
		       const struct zsr_weighted *members, bool *was_lost, struct zsr_error *error)
{
	struct zsr_share *shares = shares_of(members);
	bool ok = zsr_kernel_group(key, owner, shares, was_lost, error);

	darr_free(shares);
	return ok;
}

struct zsr_object *zsr_nexthop_group_get(const struct zsr_weighted *members,
					 struct zsr_error *error)
{
	struct zsr_object *object;
	struct zsr_share *shares;

	if (darr_len(members) == 1)
		return members->nexthop;

	shares = shares_of(members);
	object = find(OBJECT_GROUP, shares, darr_size(shares));
	if (!object) {
		object = create(OBJECT_GROUP, shares, darr_size(shares));
		SR_EACH (member, members, darr_len(members))
			add_child(object, member->nexthop);
		if (!zsr_members_write(&object->key, object, members, NULL, error))
			object = NULL;
	}
	darr_free(shares);
	return object;
}

/* NULL if another could go with its link: its classes must then be lost, and not misled. */
static struct zsr_object *commonest(struct zsr_object *const groups[SR_CLASSES])
{
	int most = 0, counts[SR_CLASSES] = {};

	for (int fc = 0; fc < SR_CLASSES; fc++) {
		for (int other = 0; other < SR_CLASSES; other++)
			counts[fc] += groups[other] == groups[fc];
		if (counts[fc] > counts[most])
			most = fc;
	}
	SR_EACH (group, groups, SR_CLASSES)
		if (*group != groups[most] && (*group)->on_link)
			return NULL;
	return groups[most];
}

/* The shared table comes after the class tables, and serves the commonest group's classes. */
struct zsr_object *zsr_token_get(int family, struct zsr_object *const groups[SR_CLASSES],
				 struct zsr_error *error)
{
	uint32_t ids[SR_CLASSES + 1] = { [SR_CLASSES] = family };
	struct zsr_object *object, *common = commonest(groups);
	struct ipaddr token;

	for (int fc = 0; fc < SR_CLASSES; fc++)
		ids[fc] = groups[fc]->key.id;
	object = find(OBJECT_TOKEN, ids, sizeof(ids));
	if (object || !zsr_new_token(family, &token, error))
		return object;

	object = create(OBJECT_TOKEN, ids, sizeof(ids));
	object->key.address = token;
	object->key.table = zsr_linux.settings.table_base;
	object->entries = common ? 1U << SR_CLASSES : 0;
	for (int fc = 0; fc < SR_CLASSES; fc++)
		object->entries |= (groups[fc] != common) << fc;

	ZSR_EACH_ENTRY (i, object) {
		struct zsr_object *group = i < SR_CLASSES ? groups[i] : common;
		struct zsr_fib_key key = key_of(object, i);

		add_child(object, group);
		if (!zsr_kernel_route(&key, object, group->key.id, error))
			return NULL;
	}
	return object;
}

struct zsr_object *zsr_label_block_get(mpls_label_t first,
				       struct zsr_member *const classes[SR_CLASSES], bool *taken,
				       struct zsr_error *error)
{
	struct zsr_object *block = create(OBJECT_LABELS, NULL, 0);
	int failure = 0;

	block->key.label = first;
	block->entries = (1U << SR_CLASSES) - 1;
	for (unsigned int fc = 0; !failure && fc < SR_CLASSES; fc++) {
		struct zsr_fib_key key = key_of(block, fc);

		failure = zsr_kernel_label(&key, block, classes[fc], error);
	}
	*taken = failure == EEXIST;
	return failure ? NULL : block;
}

/* Without an address, it is a steering SID. */
static struct zsr_object *sid_create(const struct in6_addr *address, const void *content,
				     size_t size)
{
	struct zsr_object *object = create(OBJECT_SID, content, size);

	object->key.table = address ? zsr_linux.main_table : zsr_shared_table();
	object->key.address = address ? zsr_address(AF_INET6, address) : zsr_new_sid();
	return object;
}

struct zsr_object *zsr_path_segment_get(const struct in6_addr *address, struct zsr_error *error)
{
	struct ipaddr content = zsr_address(AF_INET6, address);
	struct zsr_object *object = find(OBJECT_SID, &content, sizeof(content));

	if (object)
		return object;

	object = sid_create(address, &content, sizeof(content));
	return zsr_kernel_sid(&object->key, object, ZSR_END, NULL, false, error) ? object : NULL;
}

static struct zsr_object *private_sid_get(enum zsr_behavior behavior, struct zsr_object *token,
					  uint32_t counter, uint32_t overhead,
					  struct zsr_error *error)
{
	const uintptr_t content[] = { behavior, (uintptr_t)token, counter, counter ? overhead : 0 };
	struct zsr_object *object = find(OBJECT_SID, content, sizeof(content));

	if (object)
		return object;

	object = sid_create(NULL, content, sizeof(content));
	if (token)
		add_child(object, token);
	else if (!counter)
		object->key.table = zsr_linux.main_table;
	object->counter = counter;
	object->overhead = overhead;
	if (!zsr_kernel_sid(&object->key, object, behavior, token ? &token->key.address : NULL,
			    counter, error))
		return NULL;
	return object;
}

struct zsr_object *zsr_steering_sid_get(struct zsr_object *token, uint32_t counter,
					struct zsr_error *error)
{
	return private_sid_get(ZSR_END_DX, token, counter, sizeof(struct ip6_hdr), error);
}

struct zsr_object *zsr_front_sid_get(const struct zsr_hop *hop, uint32_t counter,
				     struct zsr_error *error)
{
	struct zsr_hop full = *hop;

	full.reduced = false;
	return private_sid_get(hop->reduced ? ZSR_END_PSP : ZSR_END, NULL, counter,
			       zsr_hop_overhead(&full), error);
}

struct in6_addr zsr_sid_address(const struct zsr_object *sid)
{
	return sid->key.address.ipaddr_v6;
}

struct zsr_object *zsr_sid_point(struct zsr_object *sid, const struct in6_addr *binding,
				 struct zsr_object *token, struct zsr_error *error)
{
	if (!sid || sid->generation != zsr_linux.generation) {
		sid = sid_create(binding, NULL, 0);
		add_child(sid, token);
	}
	if (sid->children[0] == token && zsr_fib_owner(&sid->key) == sid)
		return sid;

	if (!zsr_kernel_sid(&sid->key, sid, binding ? ZSR_END_X : ZSR_END_DX, &token->key.address,
			    false, error))
		return NULL;

	zsr_object_ref(token);
	zsr_object_unref(sid->children[0]);
	sid->children[0] = token;
	return sid;
}

struct zsr_object *zsr_sid_nexthop(struct zsr_object *sid, struct zsr_error *error)
{
	struct zsr_hop hop = { .type = ZSR_HOP_SRV6, .count = 1, .reduced = true };

	hop.sids[0] = zsr_sid_address(sid);
	return zsr_nexthop_get(&hop, sid, NULL, error);
}

struct zsr_object *zsr_tunnel_nexthop(struct zsr_object *sid, struct zsr_link_classes links,
				      struct zsr_error *error)
{
	struct in6_addr ends[] = { zsr_tunnel_sources().u.prefix6, zsr_sid_address(sid) };
	struct zsr_object *object;

	memcpy(&ends[0].s6_addr[IPV6_MAX_BYTELEN - sizeof(links)], &links, sizeof(links));
	object = find(OBJECT_TUNNEL_NEXTHOP, ends, sizeof(ends));
	if (object)
		return object;

	object = create(OBJECT_TUNNEL_NEXTHOP, ends, sizeof(ends));
	add_child(object, sid);
	object->dump_size = DUMP_TUNNEL;
	zsr_use_link(zsr_linux.tunnel_ifindex);
	return zsr_kernel_tunnel(&object->key, object, &ends[0], &ends[1], error) ? object : NULL;
}

static void reap(struct event *event)
{
	struct zsr_object *object;

	while ((object = idle_first(&idle_objects))) {
		long wait = GRACE_MSEC - monotime_since(&object->idle_since, NULL) / 1000;

		if (wait > 0 || event_should_yield(event)) {
			zsr_later(reap, MAX(wait, 0), &t_reap);
			break;
		}
		destroy(object);
	}
	if (!object)
		zsr_shared_trim();
	zsr_status_send();
}

void zsr_objects_finish(void)
{
	while (idle_count(&idle_objects))
		destroy(idle_first(&idle_objects));
}
