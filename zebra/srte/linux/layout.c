// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: lays a forwarding value out as kernel objects.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * They are prepared beside those in use, and one message changes over:
 *
 *   without classes   group -> nexthops
 *   by class          group -> steering SID -> token -> each class's nexthops
 *   SRv6 binding SID           binding SID  -> token -> each class's nexthops
 *   binding label              a block of labels, one per class
 *
 * A seg6 nexthop takes a packet before the kernel has forwarded it. For the forward hooks, the
 * packet is first forwarded into the tunnel, which leads to a steering SID.
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "zebra/srte/linux/layout.h"
#include "zebra/srte/linux/object.h"
#include "zebra/srte/linux/shared.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_LAYOUT, "SR Policy kernel layout");

/* Reserved, so that no label table has it. */
#define LABEL_TO_NOWHERE 4
/* A dump ends in silence at a route that does not fit a page, less the kernel's own overhead. */
#define DUMP_SIZE_MAX 3500

PREDECL_RBTREE_UNIQ(layouts);

struct layout {
	struct layouts_item item;
	uint32_t id;
	mpls_label_t block;
	/* A darr: the members of the kernel's group of that id. */
	struct zsr_weighted *members;
	/* Its steering SID, its SRv6 binding SID, or its block. */
	struct zsr_object *own;
	unsigned int shared;
	/* It has nexthops that the forward hooks would bear on. */
	bool encapsulates;
	/* Its lists' least MTU behind the tunnel, or 0; and its widest group's dump size. */
	uint32_t mtu, dump_size;
};

static int layout_cmp(const struct layout *a, const struct layout *b)
{
	return a->id != b->id ? numcmp(a->id, b->id) : numcmp(a->block, b->block);
}

DECLARE_RBTREE_UNIQ(layouts, struct layout, item, layout_cmp);

static struct layouts_head layouts;
/* So many have zsr_linux.tunnel_mtu as their own. */
static size_t at_least_mtu;

struct job {
	struct zsr_change *change;
	const struct zsr_forwarding *forwarding;
	struct zsr_error *error;
	/* What is in use, and what is being prepared. */
	struct layout *present, next;
	/* What is being prepared lies behind the layout's steering SID. */
	bool behind_sid;
	/* A nexthop on a link is among what is being prepared. */
	bool on_links;
	/* The group's only nexthop, if the value has only one list too. */
	struct zsr_object *sole;
};

static bool need(struct job *job, enum zsr_shared kind)
{
	return zsr_shared_hold(&job->next.shared, kind, job->error);
}

static bool need_steering(struct job *job)
{
	return need(job, ZSR_SHARED_DEVICE) && need(job, ZSR_SHARED_RULES);
}

/*
 * A seg6 nexthop caches its route to the first SID, and so takes one of several. An End SID in
 * front looks each packet up, and can count. It cannot leave a reduced SRH, only none at all.
 */
static struct zsr_object *front_sid(struct job *job, const struct zsr_member *member)
{
	unsigned int *held = &job->next.shared;

	if ((!member->counter && (!member->multipath || member->path_segment)) ||
	    (member->hop.reduced && member->hop.count > 1) ||
	    (member->counter && !zsr_shared_hold(held, ZSR_SHARED_RULES, NULL)))
		return NULL;
	return zsr_front_sid_get(&member->hop, member->counter, NULL);
}

/* Clears the counter if the nexthop counts for it. */
static struct zsr_object *srv6_nexthop(struct job *job, const struct zsr_member *member,
				       uint32_t *counter)
{
	struct zsr_object *front, *path_segment = NULL;
	struct zsr_hop hop = member->hop;

	if (!need(job, ZSR_SHARED_DEVICE) ||
	    (job->forwarding->family == AF_INET && !need(job, ZSR_SHARED_DSCP)) ||
	    (job->forwarding->in_vrf && !need(job, ZSR_SHARED_VRF_RULE)))
		return NULL;

	if (member->path_segment) {
		path_segment = zsr_path_segment_get(&hop.sids[0], job->error);
		if (!path_segment)
			return NULL;
	}
	front = front_sid(job, member);
	if (front) {
		memmove(hop.sids + 1, hop.sids, hop.count++ * sizeof(*hop.sids));
		hop.sids[0] = zsr_sid_address(front);
		hop.reduced = true;
		*counter = 0;
	}
	if (zsr_forward_hooks() && member->mtu && (!job->next.mtu || member->mtu < job->next.mtu))
		job->next.mtu = member->mtu;
	if (job->sole && !path_segment && !*counter && zsr_nexthop_replace(job->sole, &hop, front))
		return job->sole;
	return zsr_nexthop_get(&hop, front, path_segment, job->error);
}

/* A blackhole cannot share a group, but a packet for a steering SID that is not there is lost. */
static struct zsr_object *drop_nexthop(struct job *job, bool alone)
{
	struct zsr_hop hop = { .type = ZSR_HOP_DROP };

	if (!alone) {
		if (!need_steering(job))
			return NULL;
		hop.type = ZSR_HOP_SRV6;
		hop.sids[hop.count++] = zsr_no_sid();
	}
	return zsr_nexthop_get(&hop, NULL, NULL, job->error);
}

/* The nexthop that leads to a steering SID. A packet takes the tunnel once. */
static struct zsr_object *to_sid(struct job *job, struct zsr_object *sid,
				 struct zsr_link_classes links)
{
	bool tunnel = zsr_forward_hooks() && !job->behind_sid;

	job->next.encapsulates = true;
	if (!sid || (tunnel && !need(job, ZSR_SHARED_TUNNEL)))
		return NULL;
	return tunnel ? zsr_tunnel_nexthop(sid, links, job->error)
		      : zsr_sid_nexthop(sid, job->error);
}

/* For the tunnel's sake, or because only local SIDs count packets. */
static struct zsr_object *by_way_of_sid(struct job *job, struct zsr_object *nexthop,
					uint32_t counter, bool on_link)
{
	struct zsr_object *groups[SR_CLASSES], *token = NULL;

	for (int fc = 0; fc < SR_CLASSES; fc++)
		groups[fc] = nexthop;
	if (need_steering(job))
		token = zsr_token_get(job->forwarding->family, groups, job->error);
	return to_sid(job, token ? zsr_steering_sid_get(token, counter, job->error) : NULL,
		      (struct zsr_link_classes){ .any = on_link ? UINT8_MAX : 0 });
}

static void add_weighted(struct zsr_weighted **members, struct zsr_object *nexthop, uint32_t share)
{
	SR_EACH (member, *members, darr_len(*members)) {
		if (member->nexthop == nexthop) {
			member->share += share;
			return;
		}
	}
	darr_push(*members, ((struct zsr_weighted){ nexthop, share }));
}

/* zebra hears late of a link that went down: that is no fault of the policy's. */
static struct zsr_object *link_nexthop(struct job *job, const struct zsr_member *member)
{
	struct zsr_error error = {};
	struct zsr_object *nexthop = zsr_nexthop_get(&member->hop, NULL, NULL, &error);
	struct zsr_hop bare = member->hop;

	bare.count = 0;
	if (!nexthop && member->is_list && zsr_nexthop_get(&bare, NULL, NULL, NULL))
		zsr_fail(job->error, "%s", error.text);
	job->change->partly |= !nexthop;
	job->on_links |= nexthop != NULL;
	return nexthop;
}

static bool failed(const struct job *job)
{
	return job->error->text[0];
}

static bool fits_dump(size_t size)
{
	return size <= DUMP_SIZE_MAX || !zsr_linux.system.nexthop_compat_mode;
}

static bool prepare_class(struct job *job, unsigned int fc, struct zsr_weighted **members)
{
	struct zsr_object *nexthop;
	uint32_t dropped = 0;

	ZSR_EACH_MEMBER (member, job->forwarding, fc) {
		bool srv6 = member->hop.type == ZSR_HOP_SRV6;
		uint32_t counter = member->counter;

		if (member->hop.type == ZSR_HOP_DROP) {
			dropped += member->share;
			continue;
		}

		job->next.encapsulates |= srv6;
		nexthop = srv6 ? srv6_nexthop(job, member, &counter) : link_nexthop(job, member);
		if (nexthop && (counter || (srv6 && zsr_forward_hooks() && !job->behind_sid)))
			nexthop = by_way_of_sid(job, nexthop, counter, !srv6);
		if (failed(job))
			return false;
		if (nexthop)
			add_weighted(members, nexthop, member->share);
	}

	nexthop = dropped || !*members ? drop_nexthop(job, !*members) : NULL;
	if (nexthop)
		add_weighted(members, nexthop, *members ? dropped : 1);

	job->next.dump_size = MAX(job->next.dump_size, zsr_members_dump_size(*members));
	if (!fits_dump(job->next.dump_size))
		zsr_fail(
			job->error,
			"routes on these %u nexthops would be too big for the kernel to list: set net.ipv4.nexthop_compat_mode to 0",
			darr_len(*members));
	return !failed(job);
}

/* Where the group leads to its SID already, this is the change-over. */
static bool point_sid(struct job *job, const struct in6_addr *binding)
{
	bool by_class = job->forwarding->by_class;
	struct zsr_object *groups[SR_CLASSES], *token;

	if (!need_steering(job) || (by_class && !need(job, ZSR_SHARED_CLASSIFIER)))
		return false;

	for (unsigned int fc = 0; fc < SR_CLASSES && !failed(job); fc++) {
		struct zsr_weighted *members = NULL;

		if (fc && !by_class)
			groups[fc] = groups[0];
		else if (prepare_class(job, fc, &members))
			groups[fc] = zsr_nexthop_group_get(members, job->error);
		darr_free(members);
	}
	token = failed(job) ? NULL : zsr_token_get(job->forwarding->family, groups, job->error);
	job->next.own = token ? zsr_sid_point(job->present->own, binding, token, job->error) : NULL;
	return job->next.own;
}

/* Lists may then share one way through the tunnel. A link's nexthop forwards by itself. */
static bool only_srv6(const struct zsr_forwarding *forwarding)
{
	ZSR_EACH_MEMBER (member, forwarding, 0)
		if (member->hop.type != ZSR_HOP_SRV6)
			return false;
	return forwarding->members;
}

static struct zsr_link_classes link_classes(const struct zsr_forwarding *forwarding)
{
	uint8_t on_links = 0, encapsulated = 0;

	SR_EACH (member, forwarding->members, darr_len(forwarding->members)) {
		if (member->hop.type == ZSR_HOP_LINK)
			on_links |= member->classes;
		else if (member->hop.type == ZSR_HOP_SRV6)
			encapsulated |= member->classes;
	}
	return (struct zsr_link_classes){ .mixed = on_links & encapsulated, .any = on_links };
}

static bool prepare_members(struct job *job)
{
	struct zsr_object *nexthop;

	if (!job->forwarding->by_class && !(zsr_forward_hooks() && only_srv6(job->forwarding)))
		return prepare_class(job, 0, &job->next.members);

	/* What can fail comes before the SID changes over. */
	if (zsr_forward_hooks() && (!need_steering(job) || !need(job, ZSR_SHARED_TUNNEL)))
		return false;

	job->behind_sid = true;
	point_sid(job, NULL);
	job->behind_sid = false;
	nexthop = to_sid(job, job->next.own, link_classes(job->forwarding));
	if (nexthop)
		add_weighted(&job->next.members, nexthop, 1);
	return nexthop;
}

static bool same_members(const struct zsr_weighted *a, const struct zsr_weighted *b)
{
	if (darr_len(a) != darr_len(b))
		return false;

	for (size_t i = 0; i < darr_len(a); i++)
		if (a[i].nexthop != b[i].nexthop || a[i].share != b[i].share)
			return false;
	return true;
}

/*
 * A link that goes down takes its nexthops with it, and the last one takes the group and all its
 * routes. A placeholder on our device keeps them. Without it, they are only written again.
 */
static void add_placeholder(struct job *job)
{
	struct zsr_hop hop = { .type = ZSR_HOP_LINK,
			       .gate = zsr_address(AF_INET6, &zsr_dead_gate) };
	struct zsr_object *nexthop;

	if (job->next.encapsulates || !job->on_links ||
	    !zsr_shared_hold(&job->next.shared, ZSR_SHARED_DEVICE, NULL))
		return;

	hop.ifindex = zsr_linux.ifindex;
	nexthop = zsr_nexthop_get(&hop, NULL, NULL, NULL);
	if (nexthop)
		darr_push(job->next.members,
			  ((struct zsr_weighted){ nexthop, .is_placeholder = true }));
}

static void apply_group(struct job *job)
{
	struct zsr_fib_key key = { .id = job->change->id };
	struct layout *present = job->present;

	/* To replace a group, Linux waits for all processors. To replace a nexthop, it does not. */
	if (darr_len(present->members) == 1 && darr_len(job->forwarding->members) == 1 &&
	    present->members->share == job->forwarding->members->share &&
	    !job->forwarding->by_class && !zsr_forward_hooks() && zsr_fib_owner(&key) == present)
		job->sole = present->members->nexthop;

	if (!prepare_members(job))
		return;
	add_placeholder(job);
	if (!key.id)
		zsr_nexthop_group_get(job->next.members, job->error);
	else if (zsr_fib_owner(&key) != present ||
		 !same_members(present->members, job->next.members))
		zsr_members_write(&key, present, job->next.members, &job->change->routes_lost,
				  job->error);
}

static struct zsr_hop across_device(mpls_label_t label)
{
	struct zsr_hop hop = { .type = ZSR_HOP_LINK, .ifindex = zsr_linux.ifindex, .count = 1 };

	hop.gate = zsr_address(AF_INET6, &zsr_device_gate);
	hop.labels[0] = label;
	return hop;
}

/*
 * The binding label is swapped for the block's first, and crosses our device. There the firewall
 * adds the packet's class to it. The label table has no blackholes.
 */
static void apply_block(struct job *job)
{
	struct zsr_member *classes[SR_CLASSES] = {};

	if (!need(job, ZSR_SHARED_DEVICE) ||
	    (job->forwarding->by_class && !need(job, ZSR_SHARED_LABEL_CLASSIFIER)))
		return;

	for (int fc = 0; fc < SR_CLASSES; fc++) {
		struct zsr_member drop = { across_device(LABEL_TO_NOWHERE) };

		ZSR_EACH_MEMBER (member, job->forwarding, fc) {
			if (member->hop.type == ZSR_HOP_LINK)
				darr_push(classes[fc], *member);
			else
				drop.share += member->share;
		}
		if (drop.share || !classes[fc]) {
			drop.share = MAX(drop.share, 1);
			darr_push(classes[fc], drop);
		}
	}
	job->next.own = zsr_label_block_get(job->change->block, classes, &job->change->block_taken,
					    job->error);
	job->change->to_block = across_device(job->change->block);
	for (int fc = 0; fc < SR_CLASSES; fc++)
		darr_free(classes[fc]);
}

/* The tunnel has one MTU, the least of all. A layout's own has changed from that. */
static void follow_mtu(const struct layout *changed, uint32_t old)
{
	uint32_t least = zsr_linux.tunnel_mtu;
	struct layout *layout;

	at_least_mtu -= old && old == least;
	at_least_mtu += changed->mtu && changed->mtu == least;
	if (old == changed->mtu || (at_least_mtu && (!changed->mtu || changed->mtu >= least)))
		return;

	least = at_least_mtu = 0;
	frr_each (layouts, &layouts, layout) {
		if (layout->mtu && (!least || layout->mtu < least)) {
			least = layout->mtu;
			at_least_mtu = 0;
		}
		at_least_mtu += least && layout->mtu == least;
	}
	zsr_shared_set_mtu(least);
}

/* Makes a layout hold what the next one has, in place of its own. */
static void take_over(struct layout *layout, struct layout *next)
{
	struct zsr_weighted *old = layout->members;
	uint32_t old_mtu = layout->mtu;

	SR_EACH (member, next->members, darr_len(next->members))
		zsr_object_ref(member->nexthop);
	SR_EACH (member, old, darr_len(old))
		zsr_object_unref(member->nexthop);
	zsr_object_ref(next->own);
	zsr_object_unref(layout->own);
	zsr_shared_release(&layout->shared);
	darr_free(old);

	layout->members = next->members;
	layout->own = next->own;
	layout->shared = next->shared;
	layout->encapsulates = next->encapsulates;
	layout->mtu = next->mtu;
	layout->dump_size = next->dump_size;
	*next = (struct layout){};
	follow_mtu(layout, old_mtu);
}

void zsr_layout_apply(struct zsr_change *change)
{
	const struct layout wanted = { .id = change->id, .block = change->block };
	struct job job = { change, &change->forwarding, &change->error };

	job.present = layouts_find(&layouts, &wanted);
	if (!job.present) {
		job.present = XMALLOC(MTYPE_SR_LAYOUT, sizeof(*job.present));
		*job.present = wanted;
		layouts_add(&layouts, job.present);
	}

	if (change->block)
		apply_block(&job);
	else if (job.forwarding->binding.plane)
		point_sid(&job, &job.forwarding->binding.value.address);
	else
		apply_group(&job);

	if (!failed(&job) && change->id)
		take_over(job.present, &job.next);
	zsr_shared_release(&job.next.shared);
	darr_free(job.next.members);
	if (!job.present->members && !job.present->own)
		zsr_layout_remove(change->id, change->block);
	zsr_objects_trim();
}

void zsr_layout_remove(uint32_t id, mpls_label_t block)
{
	struct layout *layout = layouts_find(&layouts,
					     &(struct layout){ .id = id, .block = block });

	if (!layout)
		return;

	zsr_kernel_remove(&(struct zsr_fib_key){ .id = id }, layout);
	take_over(layout, &(struct layout){});
	layouts_del(&layouts, layout);
	XFREE(MTYPE_SR_LAYOUT, layout);
	zsr_objects_trim();
}

static bool is_intact(const struct layout *layout, bool mtus_changed)
{
	bool in_tunnel = layout->shared >> ZSR_SHARED_TUNNEL & 1;

	if ((layout->encapsulates && in_tunnel != zsr_forward_hooks()) ||
	    (in_tunnel && mtus_changed) || !fits_dump(layout->dump_size))
		return false;

	SR_EACH (member, layout->members, darr_len(layout->members))
		if (!zsr_object_intact(member->nexthop))
			return false;
	return (!layout->own || zsr_object_intact(layout->own)) &&
	       (!layout->members ||
		zsr_fib_owner(&(struct zsr_fib_key){ .id = layout->id }) == layout);
}

void zsr_layouts_check(bool mtus_changed, void (*damaged)(uint32_t id))
{
	struct layout *layout;

	frr_each (layouts, &layouts, layout)
		if (!is_intact(layout, mtus_changed))
			damaged(layout->id);
}

void zsr_layouts_finish(void)
{
	struct layout *layout;

	while ((layout = layouts_first(&layouts)))
		zsr_layout_remove(layout->id, layout->block);
}
