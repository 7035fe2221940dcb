// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the records that the daemons send each other.
 */

#include <zebra.h>

#include "lib/sr_policy_message.h"

void sr_put_key(struct sr_writer *w, const struct sr_policy_key *key)
{
	sr_put32(w, key->color);
	sr_put_address(w, &key->endpoint);
}

void sr_get_key(struct sr_reader *r, struct sr_policy_key *key)
{
	key->color = sr_get32(r);
	sr_get_address(r, &key->endpoint);
	r->failed |= IS_IPADDR_NONE(&key->endpoint);
}

void sr_put_sid(struct sr_writer *w, const struct sr_sid *sid)
{
	sr_put8(w, sid->plane);
	if (sid->plane == SR_PLANE_MPLS)
		sr_put32(w, sid->value.label);
	else if (sid->plane == SR_PLANE_SRV6)
		sr_put(w, &sid->value.address, sizeof(sid->value.address));
}

void sr_get_sid(struct sr_reader *r, struct sr_sid *sid)
{
	memset(sid, 0, sizeof(*sid));
	sid->plane = sr_get_upto(r, SR_PLANE_SRV6);
	if (sid->plane == SR_PLANE_MPLS) {
		sid->value.label = sr_get32(r);
		r->failed |= sid->value.label > MPLS_LABEL_MAX;
	} else if (sid->plane == SR_PLANE_SRV6) {
		sr_get(r, &sid->value.address, sizeof(sid->value.address));
	}
}

void sr_put_prefix(struct sr_writer *w, const struct prefix *prefix)
{
	sr_put8(w, prefix_blen(prefix));
	sr_put(w, &prefix->u.prefix, prefix_blen(prefix));
	sr_put8(w, prefix->prefixlen);
}

void sr_get_prefix(struct sr_reader *r, struct prefix *prefix)
{
	struct ipaddr address;

	memset(prefix, 0, sizeof(*prefix));
	sr_get_address(r, &address);
	prefix->family = ipaddr_family(&address);
	memcpy(&prefix->u.prefix, &address.ip, prefix_blen(prefix));
	prefix->prefixlen = sr_get_upto(r, 8 * prefix_blen(prefix));
}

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
	sr_put8(w, message->stock);
	sr_put8(w, message->count_packets);
	sr_put8(w, message->binding_sid_count);
	SR_EACH (sid, message->binding_sids, message->binding_sid_count)
		sr_put_sid(w, sid);
	sr_put_forwarding(w, &message->forwarding);
}

void sr_get_policy_message(struct sr_reader *r, struct sr_policy_message *message)
{
	memset(message, 0, sizeof(*message));
	sr_get_key(r, &message->key);
	message->sequence = sr_get32(r);
	sr_get_text(r, message->name, sizeof(message->name));
	message->stock = sr_get_upto(r, true);
	message->count_packets = sr_get_upto(r, true);
	message->binding_sid_count = sr_get_upto(r, SR_POLICY_BSIDS_MAX);
	SR_EACH (sid, message->binding_sids, message->binding_sid_count) {
		sr_get_sid(r, sid);
		r->failed |= !sid->plane;
	}
	sr_get_forwarding(r, &message->forwarding);
	r->failed |= !message->forwarding.count;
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

void sr_put_steering(struct sr_writer *w, const struct sr_steering *steering)
{
	sr_put_prefix(w, &steering->prefix);
	sr_put8(w, steering->route_type);
	sr_put_colors(w, steering->colors.entries, steering->colors.count);
	sr_put8(w, steering->leg_count);
	SR_EACH (leg, steering->legs, steering->leg_count) {
		sr_put_address(w, &leg->gate);
		sr_put32(w, leg->policy.color);
		sr_put_address(w, &leg->policy.endpoint);
		sr_put_sid(w, &leg->service);
	}
}

void sr_get_steering(struct sr_reader *r, struct sr_steering *steering)
{
	sr_get_prefix(r, &steering->prefix);
	steering->route_type = sr_get_upto(r, ZEBRA_ROUTE_MAX - 1);
	sr_get_colors(r, &steering->colors);
	steering->leg_count = sr_get_upto(r, SR_COLORS_MAX);
	SR_EACH (leg, steering->legs, steering->leg_count) {
		sr_get_address(r, &leg->gate);
		leg->policy.color = sr_get32(r);
		sr_get_address(r, &leg->policy.endpoint);
		sr_get_sid(r, &leg->service);
	}
}
