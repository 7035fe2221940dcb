// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: answers for pathd's commands: how a route is steered, and the class map's hits.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/counter.h"
#include "zebra/srte/explain.h"
#include "zebra/srte/relay.h"
#include "zebra/srte/route.h"

/* Whether the RIB has only a blackhole for it, or nothing at all. */
static bool lacks_igp_path(const struct zsr_nexthop *nexthop)
{
	struct zsr_dependent nobody = {};
	struct zsr_reader reader = zsr_reader(&nobody, NULL);
	struct zsr_hop *hops = NULL;
	bool found;

	if (nexthop->has_service_sid) {
		found = reader.inputs.sid(&reader.inputs, &nexthop->service_sid).paths;
	} else {
		hops = reader.inputs.route(&reader.inputs, nexthop);
		found = darr_len(hops);
	}
	darr_free(hops);
	zsr_reader_close(&nobody);
	return !found;
}

static void explain_group(const struct zsr_steering *group, struct sr_steering *answer,
			  bool *dropped)
{
	SR_EACH (nexthop, group->key.nexthops, darr_len(group->key.nexthops)) {
		const struct sr_policy_key *policy =
			zsr_steering_policy(group, nexthop - group->key.nexthops);
		struct sr_steering_nexthop told = { .gate = nexthop->gate };

		if (nexthop->inactive || answer->nexthop_count == SR_COLORS_MAX)
			continue;
		if (policy)
			told.policy = *policy;
		if (nexthop->has_service_sid)
			told.service = sr_sid_of_address(&nexthop->service_sid);
		else if (nexthop->label_count)
			told.service = sr_sid_of_label(nexthop->labels[nexthop->label_count - 1]);
		dropped[answer->nexthop_count] = lacks_igp_path(nexthop);
		answer->nexthops[answer->nexthop_count++] = told;
	}
}

static bool is_blackhole(const struct nexthop *nexthop)
{
	return (nexthop->resolved ? nexthop->resolved : nexthop)->type == NEXTHOP_TYPE_BLACKHOLE;
}

/* dropped gets a flag for each nexthop: what it sends by the IGP is dropped. */
static void explain(const struct sr_steering_question *question, struct sr_steering *answer,
		    bool *dropped)
{
	const struct vrf *vrf = vrf_lookup_by_name(question->vrf);
	const struct nexthop *nexthop;
	const struct route_entry *re;
	struct route_node *rn;

	answer->unknown_vrf = !vrf;
	re = vrf ? zsr_route_lookup(vrf->vrf_id, &question->destination, &rn) : NULL;
	if (!re)
		return;

	prefix_copy(&answer->prefix, &rn->p);
	answer->route_type = re->type;
	zsr_route_colors(re, &answer->colors);
	nexthop = re->nhe->nhg.nexthop;
	answer->blackhole = nexthop;
	for (const struct nexthop *each = nexthop; each; each = each->next)
		answer->blackhole &= is_blackhole(each) ||
				     !CHECK_FLAG(each->flags, NEXTHOP_FLAG_ACTIVE);
	if (re->sr && re->sr->group) {
		explain_group(&re->sr->group->steering, answer, dropped);
		return;
	}

	for (; nexthop && answer->nexthop_count < SR_COLORS_MAX; nexthop = nexthop->next) {
		if (!CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_ACTIVE))
			continue;
		dropped[answer->nexthop_count] = is_blackhole(nexthop);
		answer->nexthops[answer->nexthop_count++].gate = zsr_nexthop_gate(nexthop);
	}
}

void zsr_explain_steering(struct sr_reader *r)
{
	struct sr_steering_question question;
	struct sr_steering answer = {};
	bool dropped[SR_COLORS_MAX] = {};
	struct sr_writer *w;

	sr_get_steering_question(r, &question);
	if (r->failed)
		return;

	explain(&question, &answer, dropped);
	w = sr_channel_begin(&zsr_pathd, SR_RECORD_STEERING_ANSWER);
	sr_put32(w, question.number);
	sr_put_steering(w, &answer);
	SR_EACH (flag, dropped, answer.nexthop_count)
		sr_put8(w, *flag);
	sr_channel_end(&zsr_pathd);
}

static void send_hits(uint32_t number, const void *answer)
{
	struct sr_writer *w = sr_channel_begin(&zsr_pathd, SR_RECORD_HITS);
	const struct zsr_reading *reading = answer;

	sr_put32(w, number);
	SR_EACH (hits, reading->hits, darr_len(reading->hits)) {
		sr_put32(w, hits->rule);
		sr_put64(w, hits->count.packets);
		sr_put64(w, hits->count.bytes);
	}
	sr_channel_end(&zsr_pathd);
}

void zsr_explain_hits(struct sr_reader *r)
{
	uint32_t number = sr_get32(r);

	if (!r->failed)
		zsr_counters_read(send_hits, number);
}

void zsr_explain_query(struct sr_reader *query, struct sr_writer *answer)
{
	struct sr_steering_question question = {};
	struct sr_steering steering = {};
	bool dropped[SR_COLORS_MAX];

	if (sr_get8(query) != SR_QUERY_STEERING)
		return;

	sr_get_text(query, question.vrf, sizeof(question.vrf));
	sr_get_address(query, &question.destination);
	if (!question.vrf[0])
		strlcpy(question.vrf, VRF_DEFAULT_NAME, sizeof(question.vrf));
	if (!query->failed && question.destination.ipa_type != IPADDR_NONE)
		explain(&question, &steering, dropped);
	sr_put_steering(answer, &steering);
}
