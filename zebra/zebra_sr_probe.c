// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells bfdd the encapsulation source, and where a first label leads.
 *
 * bfdd may neither read the former nor make the kernel resolve a neighbour. zebra hears of
 * changes to neither, so it looks again while bfdd has sessions.
 */

#include <zebra.h>

#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include "lib/sr_policy_probe.h"

#include "zebra/zebra_router.h"
#include "zebra/zebra_sr_netlink.h"
#include "zebra/zebra_sr_plan.h"
#include "zebra/zebra_sr_probe.h"
#include "zebra/zebra_sr_relay.h"
#include "zebra/zebra_sr_route.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_PROBE_LABEL, "SR Policy probed label");

#define REVIEW_MSEC 1000
/* While a neighbour is being resolved; it doubles up to the above. */
#define RETRY_MSEC 4

PREDECL_RBTREE_UNIQ(probed_labels);

struct probed_label {
	struct probed_labels_item item;
	/* What bfdd was last told. */
	struct sr_label_way way;
	long delay_msec;
	struct event *t_review;
};

static int probed_label_cmp(const struct probed_label *a, const struct probed_label *b)
{
	return numcmp(a->way.label, b->way.label);
}

DECLARE_RBTREE_UNIQ(probed_labels, struct probed_label, item, probed_label_cmp);

static struct probed_labels_head labels;
static struct sr_channel bfdd;
static struct in6_addr source;
static struct event *t_source;

/* Without an event, bfdd has just asked. */
static void review_source(struct event *event)
{
	struct in6_addr present = zsr_tunnel_source_read();

	if (!event || !IPV6_ADDR_SAME(&present, &source)) {
		source = present;
		sr_put(sr_channel_begin(&bfdd, SR_RECORD_SOURCE), &source, sizeof(source));
		sr_channel_end(&bfdd);
	}
	event_add_timer_msec(zrouter.master, review_source, NULL, REVIEW_MSEC, &t_source);
}

struct neighbor {
	uint16_t state;
	struct ethaddr mac;
};

static void read_neighbor(struct nlmsghdr *reply, void *arg)
{
	struct rtattr *attrs[NDA_LLADDR + 1];
	const struct ndmsg *header = zsr_reply_parse(reply, sizeof(*header), attrs, NDA_LLADDR);
	struct neighbor *neighbor = arg;

	if (!header)
		return;
	neighbor->state = header->ndm_state;
	zsr_attr_get(attrs[NDA_LLADDR], &neighbor->mac, sizeof(neighbor->mac));
}

/* Reads the neighbour, or without one to fill, has the kernel act as if a packet went there. */
static void ask_neighbor(ifindex_t ifindex, const struct ipaddr *gate, struct neighbor *neighbor)
{
	struct zsr_request request;
	struct ndmsg *header = zsr_request_init(&request, neighbor ? RTM_GETNEIGH : RTM_NEWNEIGH,
						neighbor ? 0 : NLM_F_CREATE, sizeof(*header));

	header->ndm_family = ipaddr_family(gate);
	header->ndm_ifindex = ifindex;
	header->ndm_flags = neighbor ? 0 : NTF_USE;
	zsr_attr(&request, NDA_DST, &gate->ip, IPADDRSZ(gate));
	request.read = neighbor ? read_neighbor : NULL;
	request.arg = neighbor;
	zsr_request_send(&request, NULL);
}

static void find_way(struct sr_label_way *way)
{
	const struct nexthop *nexthop = zsr_label_nexthop(way->label);
	struct neighbor neighbor = {};

	if (!nexthop)
		return;

	way->gate = zsr_nexthop_gate(nexthop);
	ask_neighbor(nexthop->ifindex, &way->gate, &neighbor);
	/* Probes bypass the neighbour table, so they would not keep its entry fresh. */
	if (!CHECK_FLAG(neighbor.state, NUD_REACHABLE | NUD_PERMANENT | NUD_NOARP))
		ask_neighbor(nexthop->ifindex, &way->gate, NULL);
	if (!CHECK_FLAG(neighbor.state, ~(NUD_INCOMPLETE | NUD_FAILED)))
		return;

	way->ifindex = nexthop->ifindex;
	way->mac = neighbor.mac;
	for (size_t i = 0; nexthop->nh_label && i < nexthop->nh_label->num_labels; i++)
		if (way->count < MPLS_MAX_LABELS)
			way->labels[way->count++] = nexthop->nh_label->label[i];
}

static bool same_way(const struct sr_label_way *a, const struct sr_label_way *b)
{
	return a->ifindex == b->ifindex && !ipaddr_cmp(&a->gate, &b->gate) &&
	       !memcmp(&a->mac, &b->mac, sizeof(a->mac)) && a->count == b->count &&
	       !memcmp(a->labels, b->labels, sizeof(a->labels));
}

static void review_label(struct event *event)
{
	struct probed_label *label = EVENT_ARG(event);
	struct sr_label_way way = { .label = label->way.label };

	find_way(&way);
	if (!same_way(&way, &label->way)) {
		label->way = way;
		sr_put_label_way(sr_channel_begin(&bfdd, SR_RECORD_LABEL_WAY), &way);
		sr_channel_end(&bfdd);
	}
	label->delay_msec = way.ifindex ? REVIEW_MSEC : MIN(2 * label->delay_msec, REVIEW_MSEC);
	event_add_timer_msec(zrouter.master, review_label, label, label->delay_msec,
			     &label->t_review);
}

static struct probed_label *label_find(mpls_label_t value)
{
	const struct probed_label wanted = { .way.label = value };

	return probed_labels_find(&labels, &wanted);
}

void zsr_probe_label_changed(mpls_label_t value)
{
	struct probed_label *label = label_find(value);

	if (!label)
		return;
	label->delay_msec = RETRY_MSEC;
	event_cancel(&label->t_review);
	event_add_event(zrouter.master, review_label, label, 0, &label->t_review);
}

static void unwatch(struct probed_label *label)
{
	if (!label)
		return;
	event_cancel(&label->t_review);
	probed_labels_del(&labels, label);
	XFREE(MTYPE_SR_PROBE_LABEL, label);
}

static void watch(mpls_label_t value)
{
	struct probed_label *label = XCALLOC(MTYPE_SR_PROBE_LABEL, sizeof(*label));

	unwatch(label_find(value));
	label->way.label = value;
	probed_labels_add(&labels, label);
	zsr_probe_label_changed(value);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	uint32_t number = sr_get32(r);

	if (r->failed)
		return;

	if (type == SR_RECORD_LABEL_WATCH)
		watch(number);
	else if (type == SR_RECORD_LABEL_UNWATCH)
		unwatch(label_find(number));
	else if (type != SR_RECORD_SOURCE_WATCH)
		r->failed = true;
	else if (number)
		review_source(NULL);
	else
		event_cancel(&t_source);
}

static void forget(void)
{
	event_cancel(&t_source);
	while (probed_labels_count(&labels))
		unwatch(probed_labels_first(&labels));
}

void zsr_probe_init(void)
{
	bfdd.remote = SR_DAEMON_BFDD;
	bfdd.receive = receive;
	bfdd.changed = forget;
	zebra_sr_relay_open(&bfdd);
}

void zsr_probe_finish(void)
{
	sr_channel_set_up(&bfdd, false);
}
