// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the attributes of a SAFI 73 route.
 *
 * Error policy (RFC 9830 5, RFC 7606): whenever the NLRI can be found, a fault in an attribute
 * withdraws them and keeps the session, on iBGP too.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "bgpd/bgp_sr_attr.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_route.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_VALUE, "BGP SR Policy attribute");

static int value_cmp(const struct bgp_sr_value *a, const struct bgp_sr_value *b)
{
	if (a->length != b->length)
		return numcmp(a->length, b->length);
	if (a->partial != b->partial)
		return numcmp(a->partial, b->partial);
	return memcmp(a->bytes, b->bytes, a->length);
}

static uint32_t value_hash(const struct bgp_sr_value *value)
{
	return value->hash;
}

DECLARE_HASH(bgp_sr_values, struct bgp_sr_value, item, value_cmp, value_hash);

static struct bgp_sr_values_head values = INIT_HASH(values);

struct bgp_sr_value *bgp_sr_value_get(const uint8_t *bytes, uint16_t length, bool partial)
{
	struct bgp_sr_value *value = XCALLOC(MTYPE_BGP_SR_VALUE, sizeof(*value) + length);
	struct bgp_sr_value *known;

	memcpy(value->bytes, bytes, length);
	value->length = length;
	value->partial = partial;
	value->hash = jhash(value->bytes, length, partial);

	known = bgp_sr_values_add(&values, value);
	if (!known)
		return bgp_sr_value_hold(value);
	XFREE(MTYPE_BGP_SR_VALUE, value);
	return bgp_sr_value_hold(known);
}

struct bgp_sr_value *bgp_sr_value_hold(struct bgp_sr_value *value)
{
	if (value)
		value->references++;
	return value;
}

void bgp_sr_value_drop(struct bgp_sr_value **value)
{
	if (*value && !--(*value)->references) {
		bgp_sr_values_del(&values, *value);
		XFREE(MTYPE_BGP_SR_VALUE, *value);
	}
	*value = NULL;
}

struct sr_path *bgp_sr_value_decode(struct bgp_sr_value *value, uint32_t color,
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

const struct bgp_sr_summary *bgp_sr_summary(const struct attr *attr)
{
	static const struct bgp_sr_summary malformed = { .unknown = true };
	struct bgp_sr_value *value = attr->sr_policy;

	if (value && value->summary.generation != bgp_sr_config.generation) {
		struct sr_verdict verdict;
		struct sr_path *path = bgp_sr_value_decode(value, 0, &verdict);

		if (!path)
			return &malformed;
		sr_path_free(&path);
	}
	return value ? &value->summary : &malformed;
}

/* Reads MP_REACH_NLRI or MP_UNREACH_NLRI as far as its NLRI. */
static void locate_nlri(struct sr_reader value, bool reach, struct bgp_nlri *nlri)
{
	iana_afi_t iana_afi = sr_get16(&value);
	iana_safi_t iana_safi = sr_get8(&value);
	afi_t afi;
	safi_t safi;

	if (reach)
		sr_skip(&value, sr_get8(&value) + 1);
	if (value.failed || bgp_map_afi_safi_iana2int(iana_afi, iana_safi, &afi, &safi))
		return;
	nlri->afi = afi;
	nlri->safi = safi;
	nlri->nlri = (uint8_t *)value.data;
	nlri->length = value.left;
}

static void locate_all_nlri(struct sr_reader r, struct bgp_nlri *reach, struct bgp_nlri *unreach)
{
	while (r.left && !r.failed) {
		bool wide = sr_get8(&r) & BGP_ATTR_FLAG_EXTLEN;
		uint8_t type = sr_get8(&r);
		struct sr_reader value = sr_get_reader(&r, wide ? sr_get16(&r) : sr_get8(&r));

		if (type == BGP_ATTR_MP_REACH_NLRI && !reach->nlri)
			locate_nlri(value, true, reach);
		else if (type == BGP_ATTR_MP_UNREACH_NLRI && !unreach->nlri)
			locate_nlri(value, false, unreach);
	}
}

enum bgp_attr_parse_ret bgp_sr_attrs_parse(struct peer *peer, struct attr *attr, bgp_size_t size,
					   struct bgp_nlri *reach, struct bgp_nlri *unreach)
{
	size_t end = stream_get_getp(peer->curr) + size;
	struct bgp_nlri found_reach = {}, found_unreach = {};
	enum bgp_attr_parse_ret result;

	/* The family decides how to read the other attributes, and may come after them. */
	locate_all_nlri(sr_reader_of(stream_pnt(peer->curr), size), &found_reach, &found_unreach);
	if ((found_reach.nlri ? found_reach.safi : found_unreach.safi) != SAFI_SR_POLICY)
		return bgp_attr_parse(peer, attr, size, reach, unreach);

	peer->sr_policy_update = true;
	result = bgp_attr_parse(peer, attr, size, reach, unreach);
	peer->sr_policy_update = false;

	if (result == BGP_ATTR_PARSE_WITHDRAW) {
		*reach = found_reach;
		*unreach = found_unreach;
		stream_set_getp(peer->curr, end);
	}
	return result;
}

enum bgp_attr_parse_ret bgp_sr_attr_parse(struct bgp_attr_parser_args *args)
{
	struct peer *peer = args->peer;
	const uint8_t *bytes = stream_pnt(peer->curr);

	stream_forward_getp(peer->curr, args->length);
	if (peer->discard_attrs[args->type] || peer->withdraw_attrs[args->type])
		return bgp_attr_ignore(peer, args->type);
	/* RFC 7606 3.c */
	if (!CHECK_FLAG(args->flags, BGP_ATTR_FLAG_OPTIONAL) ||
	    !CHECK_FLAG(args->flags, BGP_ATTR_FLAG_TRANS))
		return BGP_ATTR_PARSE_WITHDRAW;

	/* It is judged with each NLRI, whose colour matters. */
	args->attr->sr_policy = bgp_sr_value_get(bytes, args->length,
						 CHECK_FLAG(args->flags, BGP_ATTR_FLAG_PARTIAL));
	return BGP_ATTR_PARSE_PROCEED;
}

void bgp_sr_attr_put(struct stream *s, const struct attr *attr)
{
	const struct bgp_sr_value *value = attr->sr_policy;
	uint8_t flags = BGP_ATTR_FLAG_OPTIONAL | BGP_ATTR_FLAG_TRANS;

	if (!value)
		return;
	if (value->partial)
		flags |= BGP_ATTR_FLAG_PARTIAL;
	if (value->length > UINT8_MAX)
		flags |= BGP_ATTR_FLAG_EXTLEN;

	stream_putc(s, flags);
	stream_putc(s, BGP_ATTR_ENCAP);
	if (value->length > UINT8_MAX)
		stream_putw(s, value->length);
	else
		stream_putc(s, value->length);
	stream_put(s, value->bytes, value->length);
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

bool bgp_sr_next_target(const struct attr *attr, uint32_t *position, struct in_addr *target)
{
	const uint8_t *value = next_community(bgp_attr_get_ecommunity(attr), position,
					      ECOMMUNITY_ENCODE_IP, ECOMMUNITY_ROUTE_TARGET);

	if (value)
		memcpy(target, value, sizeof(*target));
	return value != NULL;
}

bool bgp_sr_has_target(const struct attr *attr, struct in_addr target)
{
	uint32_t position = 0;
	struct in_addr next;

	while (bgp_sr_next_target(attr, &position, &next))
		if (IPV4_ADDR_SAME(&next, &target))
			return true;
	return false;
}

bool bgp_sr_has_any_target(const struct attr *attr)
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

struct attr *bgp_sr_attr_new(struct bgp *bgp, afi_t afi, struct bgp_sr_value *value,
			     struct in_addr target, bool report)
{
	struct aspath *empty;
	struct attr attr, *interned;

	bgp_attr_default_set(&attr, bgp, BGP_ORIGIN_IGP);
	empty = attr.aspath;
	/* The next hop stays 0, for each session to put its own address there. */
	attr.mp_nexthop_len = afi == AFI_IP ? BGP_ATTR_NHLEN_IPV4 : BGP_ATTR_NHLEN_IPV6_GLOBAL;
	attr.sr_policy = value;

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
	struct bgp_sr_value *value;

	while ((value = bgp_sr_values_pop(&values)))
		XFREE(MTYPE_BGP_SR_VALUE, value);
	bgp_sr_values_fini(&values);
}
