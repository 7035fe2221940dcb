// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that the daemons send each other.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_message.h"

void sr_put_path_message(struct sr_writer *w, const struct sr_path_message *message)
{
	sr_put32(w, message->nlri.distinguisher);
	sr_put_key(w, &message->nlri.key);
	sr_put32(w, message->originator.asn);
	sr_put(w, &message->originator.address, sizeof(message->originator.address));
	sr_put(w, &message->headend, sizeof(message->headend));
	sr_put8(w, message->stale);
	sr_put(w, &message->codes, sizeof(message->codes));
	sr_put(w, message->value.data, message->value.left);
}

void sr_get_path_message(struct sr_reader *r, struct sr_path_message *message)
{
	message->nlri.distinguisher = sr_get32(r);
	sr_get_key(r, &message->nlri.key);
	message->originator.asn = sr_get32(r);
	sr_get(r, &message->originator.address, sizeof(message->originator.address));
	sr_get(r, &message->headend, sizeof(message->headend));
	message->stale = sr_get_upto(r, true);
	sr_get(r, &message->codes, sizeof(message->codes));
	message->value = sr_get_reader(r, r->left);
}

struct sr_path *sr_path_message_path(const struct sr_path_message *message)
{
	struct sr_verdict verdict;

	return sr_wire_decode(message->value.data, message->value.left, message->nlri.key.color,
			      &message->codes, &verdict);
}

void sr_put_policy_message(struct sr_writer *w, const struct sr_policy_message *message)
{
	sr_put_key(w, &message->key);
	sr_put32(w, message->sequence);
	sr_put_text(w, message->name);
	sr_put8(w, message->count_packets);
	sr_put8(w, message->reduced_binding_sids);
	sr_put8(w, message->binding_sid_count);
	SR_EACH (sid, message->binding_sids, message->binding_sid_count)
		sr_put_sid(w, sid);
	sr_put_forwarding(w, &message->forwarding);
	if (message->protection)
		sr_put_protection(w, message->protection);
}

void sr_get_policy_message(struct sr_reader *r, struct sr_policy_message *message)
{
	memset(message, 0, sizeof(*message));
	sr_get_key(r, &message->key);
	message->sequence = sr_get32(r);
	sr_get_text(r, message->name, sizeof(message->name));
	message->count_packets = sr_get_upto(r, true);
	message->reduced_binding_sids = sr_get8(r);
	message->binding_sid_count = sr_get_upto(r, SR_POLICY_BSIDS_MAX);
	SR_EACH (sid, message->binding_sids, message->binding_sid_count) {
		sr_get_sid(r, sid);
		r->failed |= !sid->plane;
	}
	sr_get_forwarding(r, &message->forwarding);
	r->failed |= !message->forwarding.count;
	if (!r->failed && r->left)
		message->protection = sr_get_protection(r);
}

void sr_policy_message_clear(struct sr_policy_message *message)
{
	sr_forwarding_clear(&message->forwarding);
	sr_protection_unref(&message->protection);
}

void sr_put_repair(struct sr_writer *w, const struct sr_repair *repair)
{
	sr_put_key(w, &repair->key);
	sr_put32(w, repair->sequence);
	sr_put32(w, repair->time);
	sr_put8(w, repair->repaired);
}

void sr_get_repair(struct sr_reader *r, struct sr_repair *repair)
{
	sr_get_key(r, &repair->key);
	repair->sequence = sr_get32(r);
	repair->time = sr_get32(r);
	repair->repaired = sr_get_upto(r, true);
}

void sr_put_result(struct sr_writer *w, const struct sr_result *result)
{
	sr_put_key(w, &result->key);
	sr_put32(w, result->sequence);
	sr_put_text(w, result->error);
}

void sr_get_result(struct sr_reader *r, struct sr_result *result)
{
	sr_get_key(r, &result->key);
	result->sequence = sr_get32(r);
	sr_get_text(r, result->error, sizeof(result->error));
}

void sr_put_bsid_message(struct sr_writer *w, const struct sr_bsid_message *message)
{
	sr_put_key(w, &message->key);
	sr_put_sid(w, &message->wanted);
	sr_put_sid(w, &message->granted);
	sr_put8(w, message->reason);
}

void sr_get_bsid_message(struct sr_reader *r, struct sr_bsid_message *message)
{
	sr_get_key(r, &message->key);
	sr_get_sid(r, &message->wanted);
	sr_get_sid(r, &message->granted);
	message->reason = sr_get_upto(r, SR_REASONS - 1);
	r->failed |= !message->wanted.plane;
}

void sr_put_steering_question(struct sr_writer *w, const struct sr_steering_question *question)
{
	sr_put32(w, question->number);
	sr_put_text(w, question->vrf);
	sr_put_address(w, &question->destination);
}

void sr_get_steering_question(struct sr_reader *r, struct sr_steering_question *question)
{
	question->number = sr_get32(r);
	sr_get_text(r, question->vrf, sizeof(question->vrf));
	sr_get_address(r, &question->destination);
	r->failed |= IS_IPADDR_NONE(&question->destination);
}

void sr_put_steering(struct sr_writer *w, const struct sr_steering *steering)
{
	sr_put_prefix(w, &steering->prefix);
	sr_put8(w, steering->route_type);
	sr_put8(w, steering->unknown_vrf);
	sr_put8(w, steering->blackhole);
	sr_put_colors(w, steering->colors.entries, steering->colors.count);
	sr_put8(w, steering->nexthop_count);
	SR_EACH (nexthop, steering->nexthops, steering->nexthop_count) {
		sr_put_address(w, &nexthop->gate);
		sr_put32(w, nexthop->policy.color);
		sr_put_address(w, &nexthop->policy.endpoint);
		sr_put_sid(w, &nexthop->service);
	}
}

void sr_get_steering(struct sr_reader *r, struct sr_steering *steering)
{
	sr_get_prefix(r, &steering->prefix);
	steering->route_type = sr_get_upto(r, ZEBRA_ROUTE_MAX - 1);
	steering->unknown_vrf = sr_get_upto(r, true);
	steering->blackhole = sr_get_upto(r, true);
	sr_get_colors(r, &steering->colors);
	steering->nexthop_count = sr_get_upto(r, SR_COLORS_MAX);
	SR_EACH (nexthop, steering->nexthops, steering->nexthop_count) {
		sr_get_address(r, &nexthop->gate);
		nexthop->policy.color = sr_get32(r);
		sr_get_address(r, &nexthop->policy.endpoint);
		sr_get_sid(r, &nexthop->service);
	}
}
