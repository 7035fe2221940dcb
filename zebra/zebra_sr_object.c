// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the nexthops, groups, class arrays and local SIDs that forwarding is made of.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/typesafe.h"
#include "lib/workqueue.h"

#include "zebra/label_manager.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_object.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_OBJECT, "SR Policy kernel object");

/* For packets that are on their way to an object. */
#define GRACE_MSEC 200
/* The label manager does not align its chunks, and one of this size holds an aligned block. */
#define CHUNK_SIZE (2 * SR_CLASSES - 1)

enum object_type {
	OBJECT_NEXTHOP,
	OBJECT_GROUP,
	OBJECT_ARRAY,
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
	/* NULL unless it is shared. */
	const void *key;
	size_t key_size;

	/* Its routes are in this table and the ones after it, or have this label and the next. */
	struct zsr_place place;
	uint8_t places;
	uint32_t layout;
	/* The first label that it has from the label manager, or 0. */
	mpls_label_t chunk;
	/* A darr of what it leads to. */
	struct zsr_object **children;
	struct zsr_tally *tally;
};

static int object_cmp(const struct zsr_object *a, const struct zsr_object *b)
{
	if (a->type != b->type)
		return numcmp(a->type, b->type);
	if (a->key_size != b->key_size)
		return numcmp(a->key_size, b->key_size);
	return memcmp(a->key, b->key, a->key_size);
}

static uint32_t object_hash(const struct zsr_object *object)
{
	return jhash(object->key, object->key_size, object->type);
}

DECLARE_HASH(shared, struct zsr_object, shared_item, object_cmp, object_hash);
DECLARE_DLIST(idle, struct zsr_object, idle_item);

static struct shared_head shared_objects;
/* All objects without references, the longest idle first. */
static struct idle_head idle_objects;
static struct event *t_reap;

static void reap(struct event *event);

void zsr_objects_trim(void)
{
	event_add_timer_msec(zrouter.master, reap, NULL, GRACE_MSEC, &t_reap);
}

static void set_idle(struct zsr_object *object)
{
	monotime(&object->idle_since);
	idle_add_tail(&idle_objects, object);
	zsr_objects_trim();
}

void zsr_object_hold(struct zsr_object **holder, struct zsr_object *object)
{
	struct zsr_object *old = *holder;

	if (object && !object->references++)
		idle_del(&idle_objects, object);
	if (old && !--old->references)
		set_idle(old);
	*holder = object;
}

static void add_child(struct zsr_object *object, struct zsr_object *child)
{
	zsr_object_hold(darr_appendz(object->children), child);
}

static struct zsr_place place_of(const struct zsr_object *object, unsigned int index)
{
	struct zsr_place place = object->place;

	if (place.label)
		place.label += index;
	else
		place.table += index;
	return place;
}

const struct zsr_place *zsr_object_place(const struct zsr_object *object)
{
	return &object->place;
}

bool zsr_object_intact(const struct zsr_object *object)
{
	if (object->layout != zsr_base.layout && object->type != OBJECT_NEXTHOP &&
	    object->type != OBJECT_GROUP)
		return false;

	for (unsigned int i = 0; i < object->places; i++) {
		struct zsr_place place = place_of(object, i);

		if (!zsr_ledger_intact(&place, object))
			return false;
	}
	SR_EACH (child, object->children, darr_len(object->children))
		if (!zsr_object_intact(*child))
			return false;
	return true;
}

static void stop_sharing(struct zsr_object *object)
{
	if (object->key)
		shared_del(&shared_objects, object);
	object->key = NULL;
}

/* A damaged object is not mended: its holders move to a new one. */
static struct zsr_object *find(enum object_type type, const void *key, size_t key_size)
{
	struct zsr_object wanted = { .type = type, .key = key, .key_size = key_size };
	struct zsr_object *object = shared_find(&shared_objects, &wanted);

	if (!object || zsr_object_intact(object))
		return object;

	stop_sharing(object);
	return NULL;
}

static struct zsr_object *create(enum object_type type, const void *key, size_t key_size)
{
	struct zsr_object *object = XCALLOC(MTYPE_SR_OBJECT, sizeof(*object) + key_size);

	object->type = type;
	object->places = 1;
	object->layout = zsr_base.layout;
	if (key) {
		object->key = memcpy(object + 1, key, key_size);
		object->key_size = key_size;
		shared_add(&shared_objects, object);
	}
	set_idle(object);
	return object;
}

static void destroy(struct zsr_object *object)
{
	if (object->tally)
		zsr_tally_detach(object->tally, &object->place);
	for (unsigned int i = 0; i < object->places; i++) {
		struct zsr_place place = place_of(object, i);

		zsr_ledger_remove(&place, object);
	}
	SR_EACH (child, object->children, darr_len(object->children))
		zsr_object_hold(child, NULL);
	if (object->chunk)
		release_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, object->chunk,
				    object->chunk + CHUNK_SIZE - 1);

	stop_sharing(object);
	idle_del(&idle_objects, object);
	darr_free(object->children);
	XFREE(MTYPE_SR_OBJECT, object);
}

struct zsr_object *zsr_nexthop_get(const struct zsr_hop *hop, struct zsr_object *sid)
{
	struct zsr_object *object = find(OBJECT_NEXTHOP, hop, zsr_hop_size(hop));

	if (object)
		return object;

	object = create(OBJECT_NEXTHOP, hop, zsr_hop_size(hop));
	if (sid)
		add_child(object, sid);
	if (hop->type == ZSR_HOP_LINK)
		zsr_base_use_link(hop->ifindex);
	return zsr_kernel_nexthop(&object->place, object, hop) ? object : NULL;
}

static struct zsr_share *shares_of(const struct zsr_member *members)
{
	struct zsr_share *shares = NULL;

	SR_EACH (member, members, darr_len(members))
		darr_push(shares, ((struct zsr_share){ member->nexthop->place.id, member->share }));
	return shares;
}

bool zsr_members_install(struct zsr_place *place, const void *owner,
			 const struct zsr_member *members)
{
	struct zsr_share *shares = shares_of(members);
	bool ok = zsr_kernel_group(place, owner, shares, darr_len(shares));

	darr_free(shares);
	return ok;
}

struct zsr_object *zsr_group_get(const struct zsr_member *members)
{
	size_t key_size = darr_len(members) * sizeof(struct zsr_share);
	struct zsr_object *object;
	struct zsr_share *shares;

	if (darr_len(members) == 1)
		return members->nexthop;

	shares = shares_of(members);
	object = find(OBJECT_GROUP, shares, key_size);
	if (!object) {
		object = create(OBJECT_GROUP, shares, key_size);
		SR_EACH (member, members, darr_len(members))
			add_child(object, member->nexthop);
		if (!zsr_members_install(&object->place, object, members))
			object = NULL;
	}
	darr_free(shares);
	return object;
}

struct zsr_object *zsr_array_get(int family, struct zsr_object *const groups[SR_CLASSES])
{
	uint32_t key[SR_CLASSES + 1] = { [SR_CLASSES] = family };
	struct zsr_object *object;
	bool by_class = false;
	struct ipaddr token;

	for (int fc = 0; fc < SR_CLASSES; fc++) {
		key[fc] = groups[fc]->place.id;
		by_class |= groups[fc] != groups[0];
	}
	object = find(OBJECT_ARRAY, key, sizeof(key));
	if (object || !zsr_base_new_token(family, &token))
		return object;

	object = create(OBJECT_ARRAY, key, sizeof(key));
	object->place.address = token;
	object->place.table = by_class ? zsr_base.settings.table_base : zsr_base_shared_table();
	object->places = by_class ? SR_CLASSES : 1;
	for (unsigned int fc = 0; fc < object->places; fc++) {
		struct zsr_place place = place_of(object, fc);

		add_child(object, groups[fc]);
		if (!zsr_kernel_route(&place, object, key[fc]))
			return NULL;
	}
	return object;
}

/* Returns 0, the kernel's errno, or -1 without labels. */
static int fill_block(struct zsr_object *block, struct zsr_label_hop *const classes[SR_CLASSES])
{
	const struct label_manager_chunk *chunk;
	int error = 0;

	chunk = assign_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, true, CHUNK_SIZE,
				   MPLS_LABEL_BASE_ANY);
	if (!chunk) {
		zsr_fail("the label manager has no %u labels in a row left", CHUNK_SIZE);
		return -1;
	}

	block->chunk = chunk->start;
	block->place.label = (chunk->start + SR_CLASSES - 1) & ~(SR_CLASSES - 1);
	block->places = SR_CLASSES;
	for (unsigned int fc = 0; !error && fc < SR_CLASSES; fc++) {
		struct zsr_place place = place_of(block, fc);

		error = zsr_kernel_label(&place, block, classes[fc]);
	}
	return error;
}

struct zsr_object *zsr_label_block_get(struct zsr_label_hop *const classes[SR_CLASSES])
{
	struct zsr_object *block;
	uint8_t *key = NULL;
	int error;

	for (int fc = 0; fc < SR_CLASSES; fc++) {
		SR_EACH (each, classes[fc], darr_len(classes[fc])) {
			size_t size = zsr_hop_size(&each->hop);

			darr_push(key, fc);
			memcpy(darr_append_n(key, size), &each->hop, size);
			memcpy(darr_append_n(key, sizeof(each->share)), &each->share,
			       sizeof(each->share));
		}
	}

	/* Static labels and an earlier zebra's are unknown to the manager: pass them over. */
	do {
		error = 0;
		block = find(OBJECT_LABELS, key, darr_len(key));
		if (!block) {
			block = create(OBJECT_LABELS, key, darr_len(key));
			error = fill_block(block, classes);
		}
	} while (error == EEXIST);

	darr_free(key);
	return error ? NULL : block;
}

/* Without an address, it is a steering SID. */
static struct zsr_object *sid_create(const struct in6_addr *address, const void *key,
				     size_t key_size)
{
	struct zsr_object *object = create(OBJECT_SID, key, key_size);

	object->place.table = address ? rt_table_main_id : zsr_base_shared_table();
	object->place.address = address ? zsr_address(AF_INET6, address) : zsr_base_new_sid();
	return object;
}

struct zsr_object *zsr_path_segment_get(const struct in6_addr *address)
{
	struct ipaddr key = zsr_address(AF_INET6, address);
	struct zsr_object *object = find(OBJECT_SID, &key, sizeof(key));

	if (object)
		return object;

	object = sid_create(address, &key, sizeof(key));
	return zsr_kernel_sid(&object->place, object, ZSR_END, NULL) ? object : NULL;
}

struct zsr_object *zsr_meter_get(struct zsr_object *array, struct zsr_tally *tally)
{
	const void *key[] = { array, tally };
	struct zsr_object *object = find(OBJECT_SID, key, sizeof(key));

	if (object)
		return object;

	object = sid_create(NULL, key, sizeof(key));
	add_child(object, array);
	object->tally = tally;
	zsr_tally_attach(tally, &object->place);
	if (!zsr_kernel_sid(&object->place, object, ZSR_END_DX_COUNTED, &array->place.address))
		return NULL;
	return object;
}

struct zsr_object *zsr_sid_point(struct zsr_object *sid, const struct in6_addr *binding,
				 struct zsr_object *array)
{
	if (!sid || sid->layout != zsr_base.layout) {
		sid = sid_create(binding, NULL, 0);
		add_child(sid, array);
	}
	if (sid->children[0] == array && zsr_ledger_intact(&sid->place, sid))
		return sid;

	if (!zsr_kernel_sid(&sid->place, sid, binding ? ZSR_END_X : ZSR_END_DX,
			    &array->place.address))
		return NULL;

	zsr_object_hold(&sid->children[0], array);
	return sid;
}

struct zsr_object *zsr_sid_nexthop(struct zsr_object *sid)
{
	struct zsr_hop hop = { .type = ZSR_HOP_SRV6, .count = 1, .reduced = true };

	hop.sids[0] = sid->place.address.ipaddr_v6;
	return zsr_nexthop_get(&hop, sid);
}

/* A binding label leaves its block by way of zebra's queues. */
static bool may_be_in_use(const struct zsr_object *object)
{
	return object->type == OBJECT_LABELS &&
	       (work_queue_is_scheduled(zrouter.lsp_process_q) || dplane_get_in_queue_len());
}

static void reap(struct event *event)
{
	struct zsr_object *object;

	while ((object = idle_first(&idle_objects))) {
		long wait = GRACE_MSEC - monotime_since(&object->idle_since, NULL) / 1000;

		if (wait > 0 || event_should_yield(event)) {
			EVENT_OFF(t_reap);
			event_add_timer_msec(zrouter.master, reap, NULL, MAX(wait, 0), &t_reap);
			return;
		}
		if (may_be_in_use(object)) {
			idle_del(&idle_objects, object);
			set_idle(object);
		} else {
			destroy(object);
		}
	}
	zsr_base_trim();
}

void zsr_objects_init(void)
{
	idle_init(&idle_objects);
}

void zsr_objects_finish(void)
{
	while (idle_count(&idle_objects))
		destroy(idle_first(&idle_objects));
	EVENT_OFF(t_reap);
	shared_fini(&shared_objects);
}
