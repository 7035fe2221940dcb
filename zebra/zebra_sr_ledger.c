// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the ledger of our nexthops and routes in the kernel.
 */

#include <zebra.h>

#include <linux/rtnetlink.h>
#include <linux/nexthop.h>

#include "lib/jhash.h"
#include "lib/typesafe.h"

#include "zebra/zebra_sr.h"
#include "zebra/zebra_sr_base.h"
#include "zebra/zebra_sr_ledger.h"
#include "zebra/zebra_sr_log.h"
#include "zebra/zebra_sr_netlink.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_LEDGER, "SR Policy ledger entry");

PREDECL_HASH(entries);

struct entry {
	struct entries_item item;
	struct zsr_place place;
	/* NULL if it is stale. */
	const void *owner;
	bool on_anchor, lost, seen;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	int order = numcmp(a->place.id, b->place.id);

	order = order ? order : numcmp(a->place.table, b->place.table);
	order = order ? order : numcmp(a->place.label, b->place.label);
	return order ? order : ipaddr_cmp(&a->place.address, &b->place.address);
}

static uint32_t entry_hash(const struct entry *entry)
{
	return jhash(&entry->place, sizeof(entry->place), 0);
}

DECLARE_HASH(entries, struct entry, item, entry_cmp, entry_hash);

static struct entries_head ledger;
/* Service routes on stale groups. Their id is the prefix length. */
static struct entries_head inherited;
static struct zsr_ledger_counts counts;
static bool retain;

struct ipaddr zsr_address(int family, const void *bytes)
{
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	address.ipa_type = family == AF_INET ? IPADDR_V4 : IPADDR_V6;
	memcpy(&address.ip, bytes, family == AF_INET ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN);
	return address;
}

struct prefix zsr_host_prefix(const struct ipaddr *address)
{
	struct prefix prefix = { .family = ipaddr_family(address),
				 .prefixlen = IPADDRSZ(address) * 8 };

	memcpy(&prefix.u, &address->ip, IPADDRSZ(address));
	return prefix;
}

static struct entry *find(struct entries_head *head, const struct zsr_place *place)
{
	struct entry key = { .place = *place };

	return entries_find(head, &key);
}

static struct entry *insert(struct entries_head *head, const struct zsr_place *place)
{
	struct entry *entry = XCALLOC(MTYPE_SR_LEDGER, sizeof(*entry));

	entry->place = *place;
	entries_add(head, entry);
	return entry;
}

static size_t *count_of(const struct entry *entry)
{
	if (!entry->owner)
		return &counts.stale;
	return entry->place.id ? &counts.nexthops : &counts.routes;
}

void zsr_ledger_add(const struct zsr_place *place, const void *owner, bool on_anchor)
{
	struct entry *entry = find(&ledger, place);

	if (entry)
		--*count_of(entry);
	else
		entry = insert(&ledger, place);

	entry->owner = owner;
	entry->on_anchor = on_anchor;
	entry->lost = false;
	++*count_of(entry);
}

void zsr_kernel_delete(const struct zsr_place *place)
{
	struct zsr_request request;
	int error;

	if (place->id) {
		zsr_request_init(&request, RTM_DELNEXTHOP, 0, sizeof(struct nhmsg));
		zsr_attr32(&request, NHA_ID, place->id);
	} else if (place->label) {
		zsr_request_init_label(&request, RTM_DELROUTE, 0, place->label);
	} else {
		struct rtmsg *route = zsr_request_init(&request, RTM_DELROUTE, 0, sizeof(*route));

		route->rtm_family = ipaddr_family(&place->address);
		route->rtm_dst_len = IPADDRSZ(&place->address) * 8;
		route->rtm_protocol = RTPROT_SRTE;
		route->rtm_scope = RT_SCOPE_NOWHERE;
		zsr_attr(&request, RTA_DST, &place->address.ip, IPADDRSZ(&place->address));
		zsr_attr32(&request, RTA_TABLE, place->table);
	}

	error = zsr_request_send(&request, NULL);
	if (error && error != ENOENT && error != ESRCH)
		flog_warn(EC_ZEBRA_SR_POLICY_KERNEL, "SR Policy: cannot delete %s: %s",
			  place->id ? "a nexthop" : "a route", safe_strerror(error));
}

static void entry_remove(struct entry *entry)
{
	if (!retain)
		zsr_kernel_delete(&entry->place);
	--*count_of(entry);
	entries_del(&ledger, entry);
	XFREE(MTYPE_SR_LEDGER, entry);
}

void zsr_ledger_remove(const struct zsr_place *place, const void *owner)
{
	struct entry *entry = find(&ledger, place);

	if (entry && entry->owner == owner)
		entry_remove(entry);
}

bool zsr_ledger_has(const struct zsr_place *place)
{
	return find(&ledger, place);
}

bool zsr_ledger_intact(const struct zsr_place *place, const void *owner)
{
	const struct entry *entry = find(&ledger, place);

	return entry && entry->owner == owner && !entry->lost;
}

static bool id_is_ours(uint32_t id)
{
	return id - zclient_get_nhg_start(ZEBRA_ROUTE_SRTE) < ZEBRA_NHG_PROTO_SPACING;
}

uint32_t zsr_ledger_next_id(void)
{
	static struct zsr_place last;

	do {
		if (!id_is_ours(++last.id))
			last.id = zclient_get_nhg_start(ZEBRA_ROUTE_SRTE);
	} while (zsr_ledger_has(&last));
	return last.id;
}

static void lose(struct entry *entry)
{
	if (!entry || !entry->owner || entry->lost)
		return;

	entry->lost = true;
	counts.losses++;
}

bool zsr_ledger_take_losses(void)
{
	static size_t taken;
	bool any = taken != counts.losses;

	taken = counts.losses;
	return any;
}

void zsr_ledger_lose_anchored(void)
{
	struct entry *entry;

	frr_each (entries, &ledger, entry)
		if (entry->on_anchor)
			lose(entry);
}

static bool parse_nexthop(struct nlmsghdr *message, struct zsr_place *place)
{
	struct rtattr *attrs[NHA_ID + 1];
	const struct nhmsg *header = zsr_reply_parse(message, sizeof(*header), attrs, NHA_ID);

	if (!header || header->nh_protocol != RTPROT_SRTE)
		return false;

	*place = (struct zsr_place){ .id = zsr_attr_get32(attrs[NHA_ID]) };
	return id_is_ours(place->id);
}

static void mark_seen(struct nlmsghdr *reply, void *arg)
{
	struct zsr_place place;
	struct entry *entry;

	if (!parse_nexthop(reply, &place))
		return;

	entry = find(&ledger, &place);
	if (entry)
		entry->seen = true;
}

void zsr_ledger_audit_nexthops(void)
{
	struct zsr_request request;
	struct entry *entry;
	bool complete;

	zsr_request_init(&request, RTM_GETNEXTHOP, NLM_F_DUMP, sizeof(struct nhmsg));
	request.read = mark_seen;
	complete = !zsr_request_send(&request, NULL);

	frr_each (entries, &ledger, entry) {
		if (complete && entry->place.id && !entry->seen)
			lose(entry);
		entry->seen = false;
	}
}

/* Our own changes are filtered out, so after the start each message is somebody's meddling. */
static void notice(const struct zsr_place *place, bool startup)
{
	struct entry *entry = find(&ledger, place);

	if (startup && !entry) {
		zsr_ledger_add(place, NULL, false);
	} else if (!startup && entry) {
		lose(entry);
		zsr_base_check_soon(place->id);
	}
}

static bool notice_route(struct nlmsghdr *message, bool startup)
{
	const struct rtmsg *header = NLMSG_DATA(message);
	struct rtattr *attrs[RTA_MAX + 1];
	struct zsr_place place = {}, nexthop = {};

	if (!startup && !entries_count(&ledger) && header->rtm_protocol != RTPROT_SRTE)
		return false;
	if (!zsr_reply_parse(message, sizeof(*header), attrs, RTA_MAX) ||
	    (header->rtm_family != AF_INET && header->rtm_family != AF_INET6))
		return false;

	place.table = zsr_attr_get32(attrs[RTA_TABLE]);
	place.address = zsr_address(header->rtm_family, &in6addr_any);
	zsr_attr_get(attrs[RTA_DST], &place.address.ip, IPADDRSZ(&place.address));
	if (header->rtm_protocol == RTPROT_SRTE) {
		notice(&place, startup);
		return true;
	}

	/* The RIB cannot hold a route whose group it does not know. */
	nexthop.id = zsr_attr_get32(attrs[RTA_NH_ID]);
	if (message->nlmsg_type != RTM_NEWROUTE || !nexthop.id || !zsr_ledger_has(&nexthop))
		return false;

	place.id = header->rtm_dst_len;
	if (startup && !find(&inherited, &place))
		insert(&inherited, &place);
	return true;
}

bool zebra_sr_netlink_read(struct nlmsghdr *message, ns_id_t ns_id, bool startup)
{
	struct zsr_place place;

	if (ns_id != zebra_ns_lookup(NS_DEFAULT)->ns_id)
		return false;

	switch (message->nlmsg_type) {
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		return notice_route(message, startup);
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		if (!parse_nexthop(message, &place))
			return false;
		notice(&place, startup);
		return true;
	default:
		zsr_base_check_soon(false);
		return false;
	}
}

static struct entry *find_inherited(uint32_t table, const struct prefix *prefix)
{
	struct zsr_place place = { .id = prefix->prefixlen, .table = table };

	if (!entries_count(&inherited))
		return NULL;

	place.address = zsr_address(prefix->family, &prefix->u);
	return find(&inherited, &place);
}

bool zsr_ledger_inherited(uint32_t table, const struct prefix *prefix)
{
	return find_inherited(table, prefix);
}

void zsr_ledger_disinherit(uint32_t table, const struct prefix *prefix)
{
	struct entry *entry = find_inherited(table, prefix);

	if (!entry)
		return;

	entries_del(&inherited, entry);
	XFREE(MTYPE_SR_LEDGER, entry);
}

void zsr_ledger_disinherit_all(void)
{
	struct entry *entry;

	while ((entry = entries_pop(&inherited)))
		XFREE(MTYPE_SR_LEDGER, entry);
}

void zsr_ledger_sweep(void)
{
	struct entry *entry;

	frr_each_safe (entries, &ledger, entry)
		if (!entry->owner)
			entry_remove(entry);
}

const struct zsr_ledger_counts *zsr_ledger_counts(void)
{
	return &counts;
}

void zsr_ledger_retain(void)
{
	retain = true;
}

void zsr_ledger_finish(void)
{
	zsr_ledger_disinherit_all();
	zsr_ledger_sweep();
	entries_fini(&inherited);
	entries_fini(&ledger);
}
