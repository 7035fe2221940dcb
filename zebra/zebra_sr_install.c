// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: prepares a target's objects beside those in use, and changes over in one message.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_counter.h"
#include "zebra/zebra_sr_install.h"
#include "zebra/zebra_sr_label.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_plan.h"
#include "zebra/zebra_sr_policy.h"

struct job {
	struct zsr_target *target;
	const struct zsr_policy *const *policies;
	unsigned int parts;
	bool partly;

	/* A darr: what the target's group is to have. */
	struct zsr_member *members;
	struct zsr_object *sid;
};

static bool need(struct job *job, enum zsr_part part)
{
	return zsr_base_hold(&job->parts, part);
}

static bool need_steering(struct job *job)
{
	return need(job, ZSR_PART_ANCHOR) && need(job, ZSR_PART_RULES);
}

static struct zsr_object *srv6_nexthop(struct job *job, const struct zsr_way *way)
{
	const struct zsr_target_key *key = &job->target->key;
	struct zsr_object *sid = NULL;

	if (!need(job, ZSR_PART_ANCHOR) || (key->family == AF_INET && !need(job, ZSR_PART_DSCP)) ||
	    (key->in_vrf && !need(job, ZSR_PART_VRF_RULE)))
		return NULL;

	if (way->path_segment) {
		sid = zsr_path_segment_get(&way->hop.sids[0]);
		if (!sid)
			return NULL;
	}
	return zsr_nexthop_get(&way->hop, sid);
}

/* A blackhole cannot share a group, but a packet for a steering SID that is not there is lost. */
static struct zsr_object *drop_nexthop(struct job *job, bool alone)
{
	struct zsr_hop hop = { .type = ZSR_HOP_DROP };

	if (!alone) {
		if (!need_steering(job))
			return NULL;
		hop.type = ZSR_HOP_SRV6;
		hop.sids[hop.count++] = zsr_base_half(false).u.prefix6;
	}
	return zsr_nexthop_get(&hop, NULL);
}

static struct zsr_object *array_of_one(int family, struct zsr_object *group)
{
	struct zsr_object *groups[SR_CLASSES];

	for (int fc = 0; fc < SR_CLASSES; fc++)
		groups[fc] = group;
	return zsr_array_get(family, groups);
}

/* Only local SIDs count packets, so a counted nexthop is reached by way of one. */
static struct zsr_object *metered(struct job *job, struct zsr_object *nexthop,
				  const struct zsr_way *way, unsigned int fc)
{
	struct zsr_object *array = array_of_one(job->target->key.family, nexthop), *meter;

	if (!array)
		return NULL;

	meter = zsr_meter_get(array, zsr_tally_get(&way->policy->key, fc, way->origin->stack));
	return meter ? zsr_sid_nexthop(meter) : NULL;
}

static void add_member(struct zsr_member **members, struct zsr_object *nexthop, uint32_t share)
{
	SR_EACH (member, *members, darr_len(*members)) {
		if (member->nexthop == nexthop) {
			member->share += share;
			return;
		}
	}
	darr_push(*members, ((struct zsr_member){ nexthop, share }));
}

static bool add_way(struct job *job, const struct zsr_way *way, unsigned int fc,
		    struct zsr_member **members)
{
	struct zsr_object *nexthop = way->hop.type == ZSR_HOP_SRV6
					     ? srv6_nexthop(job, way)
					     : zsr_nexthop_get(&way->hop, NULL);

	/* zebra hears late of a link that went down: that is no fault of the policy's. */
	if (!nexthop && way->hop.type == ZSR_HOP_LINK) {
		struct zsr_hop bare = way->hop;

		bare.count = 0;
		if (!way->origin || !way->origin->stack || !zsr_nexthop_get(&bare, NULL)) {
			job->partly = true;
			return true;
		}
	}

	if (nexthop && way->policy && way->policy->count_packets)
		nexthop = metered(job, nexthop, way, fc);
	if (nexthop)
		add_member(members, nexthop, way->share);
	return nexthop;
}

static bool prepare_class(struct job *job, unsigned int fc, struct zsr_member **members)
{
	struct zsr_way *ways = NULL;
	bool ok = zsr_plan(job->target, job->policies, fc, &ways);
	uint32_t dropped = 0;

	if (darr_len(ways) > ZSR_MEMBERS_MAX)
		ok = zsr_fail("a class would have %u nexthops, and the limit is %u", darr_len(ways),
			      ZSR_MEMBERS_MAX);

	SR_EACH (way, ways, darr_len(ways)) {
		if (way->hop.type == ZSR_HOP_DROP)
			dropped += way->share;
		else
			ok = ok && add_way(job, way, fc, members);
	}
	darr_free(ways);

	if (ok && (dropped || !*members)) {
		struct zsr_object *drop = drop_nexthop(job, !*members);

		if (!drop)
			return false;
		add_member(members, drop, *members ? dropped : 1);
	}
	return ok;
}

static struct zsr_object *class_group(struct job *job, unsigned int fc)
{
	struct zsr_member *members = NULL;
	struct zsr_object *group = prepare_class(job, fc, &members) ? zsr_group_get(members) : NULL;

	darr_free(members);
	return group;
}

static bool goes_by_class(const struct job *job)
{
	for (size_t i = 0; i < darr_len(job->target->key.legs); i++) {
		const struct zsr_policy *policy = job->policies[i];

		if (policy &&
		    (policy->count_packets || sr_forwarding_by_class(&policy->forwarding)))
			return true;
	}
	return false;
}

static struct zsr_object *prepare_array(struct job *job)
{
	struct zsr_object *groups[SR_CLASSES];
	bool by_class = goes_by_class(job);

	if (!need_steering(job) || (by_class && !need(job, ZSR_PART_CLASSIFIER)))
		return NULL;

	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		groups[fc] = by_class || !fc ? class_group(job, fc) : groups[0];
		if (!groups[fc])
			return NULL;
	}
	return zsr_array_get(job->target->key.family, groups);
}

/* Where the group leads to the target's SID already, this is the change-over. */
static bool point_sid(struct job *job, const struct in6_addr *binding)
{
	struct zsr_object *array = prepare_array(job);

	job->sid = array ? zsr_sid_point(job->target->sid, binding, array) : NULL;
	return job->sid;
}

static bool prepare_members(struct job *job)
{
	struct zsr_object *nexthop;

	if (!goes_by_class(job))
		return prepare_class(job, 0, &job->members);

	nexthop = point_sid(job, NULL) ? zsr_sid_nexthop(job->sid) : NULL;
	if (nexthop)
		add_member(&job->members, nexthop, 1);
	return nexthop;
}

static bool same_members(const struct zsr_member *a, const struct zsr_member *b)
{
	if (darr_len(a) != darr_len(b))
		return false;

	for (size_t i = 0; i < darr_len(a); i++)
		if (a[i].nexthop != b[i].nexthop || a[i].share != b[i].share)
			return false;
	return true;
}

static void hold_members(struct zsr_target *target, const struct zsr_member *members)
{
	struct zsr_member *old = target->members;

	target->members = NULL;
	SR_EACH (member, members, darr_len(members)) {
		struct zsr_member *held = darr_appendz(target->members);

		held->share = member->share;
		zsr_object_hold(&held->nexthop, member->nexthop);
	}
	SR_EACH (member, old, darr_len(old))
		zsr_object_hold(&member->nexthop, NULL);
	darr_free(old);
}

static bool nexthops_intact(const struct zsr_target *target)
{
	SR_EACH (member, target->members, darr_len(target->members))
		if (!zsr_ledger_intact(zsr_object_place(member->nexthop), member->nexthop))
			return false;
	return !target->group.id || zsr_ledger_intact(&target->group, target);
}

static bool install_group(struct job *job)
{
	struct zsr_target *target = job->target;
	/* With its last member the kernel deletes a group, and all routes on it. */
	bool lost = !nexthops_intact(target);

	if (!prepare_members(job))
		return false;
	if (!lost && same_members(target->members, job->members))
		return true;
	if (!zsr_members_install(&target->group, target, job->members))
		return false;

	target->losses += lost;
	hold_members(target, job->members);
	return true;
}

static void job_finish(struct job *job)
{
	zsr_base_release(&job->parts);
	zsr_objects_trim();
	darr_free(job->members);
}

enum zsr_outcome zsr_install(struct zsr_target *target, const struct zsr_policy *const *policies)
{
	struct job job = { .target = target, .policies = policies };
	const struct sr_sid *binding = &target->key.binding;
	bool ok;

	if (binding->plane == SR_PLANE_MPLS)
		ok = zsr_label_install(target, *policies, &job.parts, &job.sid);
	else if (binding->plane == SR_PLANE_SRV6)
		ok = point_sid(&job, &binding->value.address);
	else
		ok = install_group(&job);

	if (ok) {
		unsigned int old_parts = target->parts;

		zsr_object_hold(&target->sid, job.sid);
		target->parts = job.parts;
		job.parts = old_parts;
	}
	job_finish(&job);

	if (!ok)
		return ZSR_REFUSED;
	return job.partly ? ZSR_PARTLY_INSTALLED : ZSR_INSTALLED;
}

bool zsr_install_try(struct zsr_target *target, const struct zsr_policy *const *policies)
{
	struct job job = { .target = target, .policies = policies };
	bool ok = prepare_members(&job) && zsr_group_get(job.members);

	job_finish(&job);
	return ok;
}

bool zsr_install_intact(const struct zsr_target *target)
{
	SR_EACH (member, target->members, darr_len(target->members))
		if (!zsr_object_intact(member->nexthop))
			return false;
	return nexthops_intact(target) && (!target->sid || zsr_object_intact(target->sid));
}

void zsr_uninstall(struct zsr_target *target)
{
	zsr_ledger_remove(&target->group, target);
	target->group.id = 0;
	hold_members(target, NULL);
	zsr_object_hold(&target->sid, NULL);
	zsr_label_remove(target);
	zsr_base_release(&target->parts);
	zsr_objects_trim();
}
