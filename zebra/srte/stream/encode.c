// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's state as the messages of sr_policy_stream.proto.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/sr_policy_stream.pb-c.h"
#include "zebra/srte/stream/encode.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_STREAM_PART, "SR Policy stream message part");

#define SCHEMA_VERSION 1

/* darrs: the parts of the message that is being made, and the last one's bytes. */
static void **parts;
static uint8_t *packed;

static void *allocate(size_t size)
{
	void *part = XCALLOC(MTYPE_SR_STREAM_PART, MAX(size, 1U));

	darr_push(parts, part);
	return part;
}

static void *new_part(const ProtobufCMessageDescriptor *descriptor)
{
	void *part = allocate(descriptor->sizeof_message);

	protobuf_c_message_init(descriptor, part);
	return part;
}

/* These last until the message is packed. */
#define NEW(name)	      new_part(&sr_stream__##name##__descriptor)
#define RESERVE(array, count) ((array) = allocate((count) * sizeof(*(array))))

static struct zsr_packed pack(const SrStream__Message *message)
{
	darr_ensure_cap(packed, sr_stream__message__get_packed_size(message));
	darr_setlen(packed, sr_stream__message__pack(message, packed));
	SR_EACH (part, parts, darr_len(parts))
		XFREE(MTYPE_SR_STREAM_PART, *part);
	darr_reset(parts);
	return (struct zsr_packed){ packed, darr_len(packed) };
}

#define MESSAGE(CASE, field, value)                                                                \
	(&(SrStream__Message){ PROTOBUF_C_MESSAGE_INIT(&sr_stream__message__descriptor),           \
			       .body_case = SR_STREAM__MESSAGE__BODY_##CASE, .field = (value) })

static ProtobufCBinaryData address_bytes(int family, const void *address)
{
	size_t size = family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN;

	return (ProtobufCBinaryData){ family == AF_UNSPEC ? 0 : size, (uint8_t *)address };
}

static SrStream__Prefix *prefix_part(int family, const void *address, uint32_t length)
{
	SrStream__Prefix *part = NEW(prefix);

	part->address = address_bytes(family, address);
	part->length = length;
	return part;
}

static SrStream__Sid *sid_part(const struct sr_sid *sid)
{
	SrStream__Sid *part = NEW(sid);

	if (sid->plane == SR_PLANE_SRV6) {
		part->value_case = SR_STREAM__SID__VALUE_ADDRESS;
		part->address = address_bytes(AF_INET6, &sid->value.address);
	} else {
		part->value_case = SR_STREAM__SID__VALUE_LABEL;
		part->label = sid->value.label;
	}
	return part;
}

static SrStream__PolicyKey *key_part(const struct sr_policy_key *key)
{
	SrStream__PolicyKey *part = NEW(policy_key);

	part->color = key->color;
	part->endpoint = address_bytes(ipaddr_family(&key->endpoint), &key->endpoint.ip);
	return part;
}

struct zsr_packed zsr_encode_replay_start(void)
{
	SrStream__ReplayStart *part = NEW(replay_start);

	part->version = SCHEMA_VERSION;
	return pack(MESSAGE(REPLAY_START, replay_start, part));
}

struct zsr_packed zsr_encode_replay_end(void)
{
	return pack(MESSAGE(REPLAY_END, replay_end, NEW(replay_end)));
}

size_t zsr_encode_fragment(uint8_t *space, struct zsr_packed piece, bool last)
{
	SrStream__Fragment part = SR_STREAM__FRAGMENT__INIT;

	part.data = (ProtobufCBinaryData){ piece.size, (uint8_t *)piece.data };
	part.last = last;
	return sr_stream__message__pack(MESSAGE(FRAGMENT, fragment, &part), space);
}

static SrStream__Rule__Range *range_part(uint32_t first, uint32_t last)
{
	SrStream__Rule__Range *part = NEW(rule__range);

	part->first = first;
	part->last = last;
	return part;
}

static SrStream__Prefix *match_prefix(const struct prefix *prefix)
{
	return prefix->family ? prefix_part(prefix->family, &prefix->u, prefix->prefixlen) : NULL;
}

static SrStream__Rule__Range *match_ports(const struct sr_port_range *ports)
{
	return ports->last ? range_part(ports->first, ports->last) : NULL;
}

static SrStream__Rule *rule_part(struct sr_class_rule *rule)
{
	SrStream__Rule *part = NEW(rule);

	part->forwarding_class = rule->forwarding_class;
	part->interface = rule->interface;
	part->source = match_prefix(&rule->source);
	part->destination = match_prefix(&rule->destination);
	part->protocol = rule->protocol;
	part->source_ports = match_ports(&rule->source_ports);
	part->destination_ports = match_ports(&rule->destination_ports);
	part->dscps = rule->has_dscp ? range_part(rule->dscp, rule->dscp) : NULL;
	return part;
}

struct zsr_packed zsr_encode_settings(void)
{
	const struct in6_addr *source = &zsr_config.source;
	const struct sr_settings *settings = &zsr_config.settings;
	SrStream__Settings *part = NEW(settings);

	if (!IN6_IS_ADDR_UNSPECIFIED(source))
		part->source = address_bytes(AF_INET6, source);
	RESERVE(part->rules, darr_len(settings->rules));
	SR_EACH (rule, settings->rules, darr_len(settings->rules))
		part->rules[part->n_rules++] = rule_part(rule);
	RESERVE(part->dscp_classes, SR_DSCPS);
	SR_EACH (fc, settings->dscp_class, SR_DSCPS)
		part->dscp_classes[part->n_dscp_classes++] = *fc;
	part->operator_classifies = settings->operator_mark;
	return pack(MESSAGE(SETTINGS, settings, part));
}

static SrStream__SegmentList *list_part(const struct sr_policy_message *policy,
					const struct sr_stack *stack)
{
	SrStream__SegmentList *part = NEW(segment_list);

	if (stack->path_segment.plane == stack->plane)
		part->path_segment = sid_part(&stack->path_segment);

	if (stack->plane == SR_PLANE_SRV6) {
		RESERVE(part->sids, stack->count);
		SR_EACH (sid, stack->sids, stack->count)
			part->sids[part->n_sids++] = address_bytes(AF_INET6, &sid->address);
		part->reduced = zsr_stack_is_reduced(stack);
	} else {
		RESERVE(part->labels, stack->count);
		SR_EACH (sid, stack->sids, stack->count)
			part->labels[part->n_labels++] = sid->label;
		part->ipv4_explicit_null = zsr_wants_explicit_null(&policy->key, stack, AF_INET);
		part->ipv6_explicit_null = zsr_wants_explicit_null(&policy->key, stack, AF_INET6);
	}
	return part;
}

static bool has_class(const struct sr_hop *hop, unsigned int fc)
{
	return hop->classes & (1U << fc);
}

/* lists has each hop's index into the policy's lists. */
static SrStream__Spread *spread_part(const struct sr_forwarding *forwarding, unsigned int fc,
				     const uint32_t *lists)
{
	static const SrStream__Spread__Action actions[] = {
		[SR_ACTION_LIST] = SR_STREAM__SPREAD__ACTION__LIST,
		[SR_ACTION_IGP] = SR_STREAM__SPREAD__ACTION__IGP,
		[SR_ACTION_DROP] = SR_STREAM__SPREAD__ACTION__DROP,
	};
	SrStream__Spread *part = NEW(spread);
	uint32_t weights[SR_HOPS_MAX];

	RESERVE(part->members, forwarding->count);
	SR_EACH (hop, forwarding->hops, forwarding->count) {
		SrStream__Spread__Member *member;

		if (!has_class(hop, fc))
			continue;
		member = NEW(spread__member);
		member->action = actions[hop->action];
		member->list = lists[hop - forwarding->hops];
		weights[part->n_members] = hop->share;
		part->members[part->n_members++] = member;
	}

	sr_shares_to_weights(weights, part->n_members, UINT16_MAX);
	for (size_t i = 0; i < part->n_members; i++)
		part->members[i]->weight = weights[i];
	return part;
}

static bool classes_alike(const struct sr_forwarding *forwarding, unsigned int a, unsigned int b)
{
	SR_EACH (hop, forwarding->hops, forwarding->count)
		if (has_class(hop, a) != has_class(hop, b))
			return false;
	return true;
}

struct zsr_packed zsr_encode_policy(const struct sr_policy_message *policy)
{
	const struct sr_forwarding *forwarding = &policy->forwarding;
	SrStream__Policy *part = NEW(policy);
	uint32_t *lists;

	part->key = key_part(&policy->key);
	part->name = (char *)policy->name;

	RESERVE(lists, forwarding->count);
	RESERVE(part->lists, forwarding->count);
	SR_EACH (hop, forwarding->hops, forwarding->count) {
		if (!hop->stack)
			continue;
		lists[hop - forwarding->hops] = part->n_lists;
		part->lists[part->n_lists++] = list_part(policy, hop->stack);
	}

	RESERVE(part->spreads, SR_CLASSES);
	RESERVE(part->class_array, SR_CLASSES);
	part->n_class_array = SR_CLASSES;
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++) {
		unsigned int first = 0;

		while (!classes_alike(forwarding, first, fc))
			first++;
		part->class_array[fc] = first < fc ? part->class_array[first] : part->n_spreads;
		if (first == fc)
			part->spreads[part->n_spreads++] = spread_part(forwarding, fc, lists);
	}
	return pack(MESSAGE(POLICY, policy, part));
}

struct zsr_packed zsr_encode_policy_delete(const struct sr_policy_key *key)
{
	return pack(MESSAGE(POLICY_DELETE, policy_delete, key_part(key)));
}

const struct sr_policy_message *zsr_encoded_policy(const struct zsr_steering *steering,
						   size_t nexthop)
{
	const struct sr_policy_key *key = zsr_steering_policy(steering, nexthop);

	/* The group may have yet to learn that its policy is gone. */
	return key ? zsr_core.policy(key) : NULL;
}

struct zsr_packed zsr_encode_binding(const struct zsr_steering *steering)
{
	SrStream__Binding *part = NEW(binding);

	part->sid = sid_part(&steering->key.binding);
	part->policy = key_part(&steering->policies[0]);
	return pack(MESSAGE(BINDING, binding, part));
}

struct zsr_packed zsr_encode_binding_delete(const struct sr_sid *sid)
{
	return pack(MESSAGE(BINDING_DELETE, binding_delete, sid_part(sid)));
}

static SrStream__Group__NextHop *next_hop_part(const struct zsr_steering *steering, size_t index)
{
	const struct sr_policy_message *policy = zsr_encoded_policy(steering, index);
	struct zsr_nexthop *nexthop = &steering->key.nexthops[index];
	SrStream__Group__NextHop *part = NEW(group__next_hop);

	part->policy = policy ? key_part(&policy->key) : NULL;
	part->gateway = address_bytes(ipaddr_family(&nexthop->gate), &nexthop->gate.ip);
	part->ifindex = nexthop->ifindex;
	part->table = zsr_core.table(nexthop->vrf_id);
	if (nexthop->has_service_sid)
		part->service_sid = address_bytes(AF_INET6, &nexthop->service_sid);
	part->service_labels = nexthop->labels;
	part->n_service_labels = nexthop->label_count;
	return part;
}

struct zsr_packed zsr_encode_group(const struct zsr_steering *steering)
{
	const struct zsr_nexthop *nexthops = steering->key.nexthops;
	SrStream__Group *part = NEW(group);
	uint32_t weights[ZSR_NEXTHOPS_MAX];
	uint64_t total = 0;

	SR_EACH (nexthop, nexthops, darr_len(nexthops))
		total += nexthop->weight;

	part->id = steering->id;
	RESERVE(part->next_hops, darr_len(nexthops));
	SR_EACH (nexthop, nexthops, darr_len(nexthops)) {
		if (nexthop->inactive)
			continue;
		weights[part->n_next_hops] = sr_share_scale(SR_SHARE_WHOLE, nexthop->weight, total);
		part->next_hops[part->n_next_hops++] = next_hop_part(steering, nexthop - nexthops);
	}

	sr_shares_to_weights(weights, part->n_next_hops, UINT16_MAX);
	for (size_t i = 0; i < part->n_next_hops; i++)
		part->next_hops[i]->weight = weights[i];
	return pack(MESSAGE(GROUP, group, part));
}

struct zsr_packed zsr_encode_group_delete(uint32_t id)
{
	return pack(MESSAGE(GROUP_DELETE, group_delete, id));
}

static SrStream__RouteKey *route_key_part(const struct zsr_route_key *key)
{
	SrStream__RouteKey *part = NEW(route_key);

	part->table = key->table;
	part->prefix = prefix_part(key->family, key->address, key->length);
	return part;
}

struct zsr_packed zsr_encode_route(const struct zsr_route_key *key, uint32_t group)
{
	SrStream__Route part = SR_STREAM__ROUTE__INIT;

	part.key = route_key_part(key);
	part.group = group;
	return pack(MESSAGE(ROUTE, route, &part));
}

struct zsr_packed zsr_encode_route_delete(const struct zsr_route_key *key)
{
	return pack(MESSAGE(ROUTE_DELETE, route_delete, route_key_part(key)));
}

void zsr_encode_finish(void)
{
	darr_free(parts);
	darr_free(packed);
}
