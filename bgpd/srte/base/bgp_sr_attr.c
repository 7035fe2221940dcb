// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the attributes of a SAFI 73 route.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Error policy (RFC 9830 5, RFC 7606): whenever the NLRI can be found, a fault in an attribute
 * withdraws them and keeps the session, on iBGP too.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/srte/base/bgp_sr_attr.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/srte/base/bgp_sr_log.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_VALUE, "BGP SR Policy attribute");

/* RFC 9012 2 */
#define FIRST_LONG_TYPE 128
/* For the header of an attribute, and MP_REACH_NLRI with one route. */
#define NLRI_ROOM 128

static int value_cmp(const struct bgp_tunnel_encap *a, const struct bgp_tunnel_encap *b)
{
	if (a->length != b->length)
		return numcmp(a->length, b->length);
	if (a->partial != b->partial)
		return numcmp(a->partial, b->partial);
	return memcmp(a->bytes, b->bytes, a->length);
}

static uint32_t value_hash(const struct bgp_tunnel_encap *value)
{
	return value->hash;
}

DECLARE_HASH(bgp_tunnel_encaps, struct bgp_tunnel_encap, item, value_cmp, value_hash);

static struct bgp_tunnel_encaps_head values = INIT_HASH(values);

struct bgp_tunnel_encap *bgp_tunnel_encap_intern(const uint8_t *bytes, uint16_t length,
						 bool partial)
{
	struct bgp_tunnel_encap *value = XCALLOC(MTYPE_BGP_SR_VALUE, sizeof(*value) + length);
	struct bgp_tunnel_encap *known;

	memcpy(value->bytes, bytes, length);
	value->length = length;
	value->partial = partial;
	value->hash = jhash(value->bytes, length, partial);

	known = bgp_tunnel_encaps_add(&values, value);
	if (!known)
		return bgp_tunnel_encap_ref(value);
	XFREE(MTYPE_BGP_SR_VALUE, value);
	return bgp_tunnel_encap_ref(known);
}

struct bgp_tunnel_encap *bgp_tunnel_encap_ref(struct bgp_tunnel_encap *value)
{
	if (value)
		value->references++;
	return value;
}

void bgp_tunnel_encap_unintern(struct bgp_tunnel_encap **value)
{
	if (*value && !--(*value)->references) {
		bgp_tunnel_encaps_del(&values, *value);
		XFREE(MTYPE_BGP_SR_VALUE, *value);
	}
	*value = NULL;
}

void bgp_path_set_encap(struct bgp_path_info *path, struct bgp_tunnel_encap *value)
{
	bgp_tunnel_encap_ref(value);
	if (CHECK_FLAG(path->flags, BGP_PATH_TUNNEL_ENCAP))
		bgp_tunnel_encap_unintern(&path->tunnel_encap);
	if (value)
		path->tunnel_encap = value;
	COND_FLAG(path->flags, BGP_PATH_TUNNEL_ENCAP, value);
}

struct attr *bgp_path_attr_in(const struct bgp_path_info *path, struct attr *room)
{
	if (!path || !CHECK_FLAG(path->flags, BGP_PATH_TUNNEL_ENCAP))
		return path ? path->attr : NULL;
	*room = *path->attr;
	room->tunnel_encap = path->tunnel_encap;
	return room;
}

struct sr_path *bgp_tunnel_encap_decode(struct bgp_tunnel_encap *value, uint32_t color,
					struct sr_verdict *verdict)
{
	struct sr_path *path = sr_wire_decode(value->bytes, value->length, color,
					      &bgp_sr_config.codes, verdict);

	if (path)
		value->summary = (struct bgp_sr_summary){
			.generation = bgp_sr_config.generation,
			.constituents = path->constituent_count,
			.report = path->report != NULL,
			.unknown = verdict->unknown,
		};
	return path;
}

struct sr_path *bgp_sr_contents(const struct bgp_path_info *path, struct sr_verdict *verdict)
{
	if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		return NULL;
	return bgp_tunnel_encap_decode(path->tunnel_encap,
				       bgp_sr_nlri(bgp_dest_get_prefix(path->net)).key.color,
				       verdict);
}

const struct bgp_sr_summary *bgp_sr_summary(struct bgp_tunnel_encap *value)
{
	static const struct bgp_sr_summary malformed = { .unknown = true };

	if (value && value->summary.generation != bgp_sr_config.generation) {
		struct sr_verdict verdict;
		struct sr_path *path = bgp_tunnel_encap_decode(value, 0, &verdict);

		if (!path)
			return &malformed;
		sr_path_free(&path);
	}
	return value ? &value->summary : &malformed;
}

enum bgp_attr_parse_ret bgp_sr_attr_parse(struct bgp_attr_parser_args *args)
{
	struct peer *peer = sr_bgp_parser_peer(args);
	const uint8_t *bytes = stream_pnt(sr_bgp_session(peer)->curr);

	stream_forward_getp(sr_bgp_session(peer)->curr, args->length);
	if (peer->discard_attrs[args->type] || peer->withdraw_attrs[args->type])
		return bgp_attr_ignore(peer, args->type);
	/* RFC 7606 3.c */
	if (!CHECK_FLAG(args->flags, BGP_ATTR_FLAG_OPTIONAL) ||
	    !CHECK_FLAG(args->flags, BGP_ATTR_FLAG_TRANS))
		return BGP_ATTR_PARSE_WITHDRAW;

	/* It is validated with each NLRI, whose color matters. */
	args->attr->tunnel_encap =
		bgp_tunnel_encap_intern(bytes, args->length,
					CHECK_FLAG(args->flags, BGP_ATTR_FLAG_PARTIAL));
	return BGP_ATTR_PARSE_PROCEED;
}

void bgp_attr_put_bytes(struct stream *s, uint8_t flags, uint8_t type, const void *value,
			size_t length)
{
	stream_putc(s, length > UINT8_MAX ? flags | BGP_ATTR_FLAG_EXTLEN : flags);
	stream_putc(s, type);
	if (length > UINT8_MAX)
		stream_putw(s, length);
	else
		stream_putc(s, length);
	stream_put(s, value, length);
}

void bgp_sr_attr_put(struct stream *s, const struct attr *attr)
{
	const struct bgp_tunnel_encap *value = attr->tunnel_encap;

	if (value)
		bgp_attr_put_bytes(s,
				   BGP_ATTR_FLAG_OPTIONAL | BGP_ATTR_FLAG_TRANS |
					   (value->partial ? BGP_ATTR_FLAG_PARTIAL : 0),
				   BGP_ATTR_ENCAP, value->bytes, value->length);
}

bool bgp_tunnel_encap_keep(struct bgp_attr_parser_args *args)
{
	const uint8_t *bytes = stream_pnt(sr_bgp_session(sr_bgp_parser_peer(args))->curr);
	struct sr_reader r = sr_reader_of(bytes, args->length);

	do {
		struct sr_reader tunnel;

		sr_skip(&r, 2);
		tunnel = sr_get_reader(&r, sr_get16(&r));
		while (tunnel.left && !tunnel.failed)
			sr_skip(&tunnel, sr_get8(&tunnel) >= FIRST_LONG_TYPE ? sr_get16(&tunnel)
									     : sr_get8(&tunnel));
		if (r.failed || tunnel.failed)
			return false;
	} while (r.left);

	args->attr->tunnel_encap =
		bgp_tunnel_encap_intern(bytes, args->length,
					CHECK_FLAG(args->flags, BGP_ATTR_FLAG_PARTIAL));
	return true;
}

/* FRR 10 offers the Paths-Limit capability on every session, and few others know it. */
bool bgp_tunnel_encap_trips(const struct peer *peer)
{
	return CHECK_FLAG(peer->cap, PEER_CAP_PATHS_LIMIT_RCV) &&
	       !peer->afc_recv[AFI_IP][SAFI_SR_POLICY] && !peer->afc_recv[AFI_IP6][SAFI_SR_POLICY];
}

void bgp_tunnel_encap_pass_on(struct stream *s, const struct peer *peer, const struct attr *attr)
{
	static time_t next_log;

	/* Unicast NLRI in an SR Policy UPDATE have a value that was not checked for them. */
	if (!CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ENCAP)))
		return;
	/* RFC 8654 4: what came in an extended message may not fit this session. */
	if (stream_get_endp(s) + attr->tunnel_encap->length + NLRI_ROOM <= peer->max_packet_size)
		bgp_sr_attr_put(s, attr);
	else if (bgp_sr_log_due(&next_log))
		flog_warn(
			EC_BGP_SR_POLICY_UNSENT,
			"A route goes to %s without its Tunnel Encapsulation attribute: %u octets do not fit",
			peer->host, attr->tunnel_encap->length);
}

/* The value of the next extended community of that kind, from *position on. */
static const uint8_t *next_community(const struct ecommunity *all, uint32_t *position, uint8_t type,
				     uint8_t subtype)
{
	while (all && *position < all->size) {
		const uint8_t *one = all->val + (size_t)all->unit_size * (*position)++;

		if (one[0] == type && one[1] == subtype)
			return one + 2;
	}
	return NULL;
}

static const uint8_t *first_community(const struct ecommunity *all, uint8_t type, uint8_t subtype)
{
	uint32_t position = 0;

	return next_community(all, &position, type, subtype);
}

bool bgp_sr_next_route_target(const struct attr *attr, uint32_t *position, struct in_addr *target)
{
	const uint8_t *value = next_community(bgp_attr_get_ecommunity(attr), position,
					      ECOMMUNITY_ENCODE_IP, ECOMMUNITY_ROUTE_TARGET);

	if (value)
		memcpy(target, value, sizeof(*target));
	return value != NULL;
}

bool bgp_sr_has_route_target(const struct attr *attr, struct in_addr target)
{
	uint32_t position = 0;
	struct in_addr next;

	while (bgp_sr_next_route_target(attr, &position, &next))
		if (IPV4_ADDR_SAME(&next, &target))
			return true;
	return false;
}

bool bgp_sr_has_any_route_target(const struct attr *attr)
{
	const struct ecommunity *all = bgp_attr_get_ecommunity(attr);

	return first_community(all, ECOMMUNITY_ENCODE_IP, ECOMMUNITY_ROUTE_TARGET) ||
	       first_community(all, ECOMMUNITY_ENCODE_AS, ECOMMUNITY_ROUTE_TARGET) ||
	       first_community(all, ECOMMUNITY_ENCODE_AS4, ECOMMUNITY_ROUTE_TARGET);
}

bool bgp_sr_no_advertise(const struct attr *attr)
{
	struct community *communities = bgp_attr_get_community(attr);

	return communities && community_include(communities, COMMUNITY_NO_ADVERTISE);
}

static struct ipaddr originator_address(const struct bgp_path_info *path)
{
	const struct attr *attr = path->attr;
	const struct bgp_sr_peer *state = path->peer->sr_policy[bgp_dest_table(path->net)->afi];
	const uint8_t *origin4 = first_community(bgp_attr_get_ecommunity(attr),
						 ECOMMUNITY_ENCODE_IP, ECOMMUNITY_SITE_ORIGIN);
	/* RFC 5701's transitive type has the same number as ECOMMUNITY_ENCODE_AS. */
	const uint8_t *origin6 = first_community(bgp_attr_get_ipv6_ecommunity(attr),
						 ECOMMUNITY_ENCODE_AS, ECOMMUNITY_SITE_ORIGIN);
	struct ipaddr address = { .ipa_type = IPADDR_V4 };

	if (origin4) {
		memcpy(&address.ipaddr_v4, origin4, sizeof(address.ipaddr_v4));
	} else if (origin6) {
		address.ipa_type = IPADDR_V6;
		memcpy(&address.ipaddr_v6, origin6, sizeof(address.ipaddr_v6));
	} else if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ORIGINATOR_ID))) {
		address.ipaddr_v4 = attr->originator_id;
	} else {
		/* Only our own paths come from a peer that has sent none. */
		address.ipaddr_v4 = state ? state->router_id : path->peer->bgp->router_id;
	}
	return address;
}

struct sr_originator bgp_sr_originator(const struct bgp_path_info *path, struct ipaddr *address)
{
	as_t asn = aspath_get_last_as(path->attr->aspath);

	*address = originator_address(path);
	return sr_originator_of(asn ? asn : path->peer->bgp->as, address);
}

static void add_address_community(struct attr *attr, uint8_t subtype, struct in_addr address)
{
	struct ecommunity_val value = { .val = { ECOMMUNITY_ENCODE_IP, (char)subtype } };
	struct ecommunity *all = bgp_attr_get_ecommunity(attr);

	if (!all)
		all = ecommunity_new();
	memcpy(&value.val[2], &address, sizeof(address));
	ecommunity_add_val(all, &value, false, false);
	bgp_attr_set_ecommunity(attr, all);
}

struct attr *bgp_sr_attr_new(struct bgp *bgp, afi_t afi, struct bgp_tunnel_encap *value,
			     struct in_addr target, bool report)
{
	struct aspath *empty;
	struct attr attr, *interned;

	bgp_attr_default_set(&attr, bgp, BGP_ORIGIN_IGP);
	empty = attr.aspath;
	/* The next hop stays 0, for each session to put its own address there. */
	attr.mp_nexthop_len = afi == AFI_IP ? BGP_ATTR_NHLEN_IPV4 : BGP_ATTR_NHLEN_IPV6_GLOBAL;
	attr.tunnel_encap = value;

	if (target.s_addr)
		add_address_community(&attr, ECOMMUNITY_ROUTE_TARGET, target);
	else
		bgp_attr_set_community(&attr, community_str2com("no-advertise"));
	if (report) {
		SET_FLAG(attr.flag, ATTR_FLAG_BIT(BGP_ATTR_LOCAL_PREF));
		attr.local_pref = 0;
		/* Unlike ORIGINATOR_ID, this names the reporter in another AS too. */
		if (target.s_addr)
			add_address_community(&attr, ECOMMUNITY_SITE_ORIGIN, bgp->router_id);
	}

	interned = bgp_attr_intern(&attr);
	aspath_unintern(&empty);
	return interned;
}

/* bgp_attr_finish() frees what attributes are left, without releasing their parts. */
void bgp_sr_attr_finish(void)
{
	struct bgp_tunnel_encap *value;

	while ((value = bgp_tunnel_encaps_pop(&values)))
		XFREE(MTYPE_BGP_SR_VALUE, value);
	bgp_tunnel_encaps_fini(&values);
}
