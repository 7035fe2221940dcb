// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the table in an MRT dump, with a RIB_GENERIC record for each path.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/cli/bgp_sr_mrt.h"
#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_dump.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/srte/base/bgp_sr_attr.h"
#include "bgpd/srte/base/bgp_sr_log.h"

#define TABLE_DUMP_V2 13
#define RIB_GENERIC   6
#define LENGTH_OFFSET 8

static void put_communities(struct stream *s, uint8_t type, const struct ecommunity *all)
{
	if (all && all->size)
		bgp_attr_put_bytes(s, BGP_ATTR_FLAG_OPTIONAL | BGP_ATTR_FLAG_TRANS, type, all->val,
				   (size_t)all->size * all->unit_size);
}

/* Those that bgpd leaves out of a dump, and that a candidate path's meaning depends on. */
static void put_other_attributes(struct stream *s, const struct attr *attr)
{
	const struct cluster_list *cluster = bgp_attr_get_cluster(attr);
	bool ipv4 = attr->mp_nexthop_len < BGP_ATTR_NHLEN_IPV6_GLOBAL;
	/* RFC 6396 4.3.4: only the next hop and its length. */
	uint8_t reach[1 + IPV6_MAX_BYTELEN] = { ipv4 ? IPV4_MAX_BYTELEN : IPV6_MAX_BYTELEN };

	if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ORIGINATOR_ID)))
		bgp_attr_put_bytes(s, BGP_ATTR_FLAG_OPTIONAL, BGP_ATTR_ORIGINATOR_ID,
				   &attr->originator_id, sizeof(attr->originator_id));
	if (cluster)
		bgp_attr_put_bytes(s, BGP_ATTR_FLAG_OPTIONAL, BGP_ATTR_CLUSTER_LIST, cluster->list,
				   cluster->length);
	memcpy(reach + 1,
	       ipv4 ? (const void *)&attr->mp_nexthop_global_in : &attr->mp_nexthop_global,
	       reach[0]);
	bgp_attr_put_bytes(s, BGP_ATTR_FLAG_OPTIONAL, BGP_ATTR_MP_REACH_NLRI, reach, 1 + reach[0]);
	put_communities(s, BGP_ATTR_EXT_COMMUNITIES, bgp_attr_get_ecommunity(attr));
	put_communities(s, BGP_ATTR_IPV6_EXT_COMMUNITIES, bgp_attr_get_ipv6_ecommunity(attr));
	bgp_sr_attr_put(s, attr);
}

/* Returns whether the attributes fit their length field. */
static bool put_record(struct stream *s, struct bgp_path_info *path, afi_t afi,
		       unsigned int sequence)
{
	bool addpath = bgp_addpath_encode_rx(path->peer, afi, SAFI_SR_POLICY);
	size_t start, length;

	stream_reset(s);
	stream_putl(s, time(NULL));
	stream_putw(s, TABLE_DUMP_V2);
	stream_putw(s, addpath ? TABLE_DUMP_V2_RIB_GENERIC_ADDPATH : RIB_GENERIC);
	stream_putl(s, 0);

	stream_putl(s, sequence);
	stream_putw(s, afi_int2iana(afi));
	stream_putc(s, IANA_SAFI_SR_POLICY);
	bgp_sr_nlri_put(s, bgp_dest_get_prefix(path->net), addpath, path->addpath_rx_id);
	stream_putw(s, 1);

	stream_putw(s, path->peer->table_dump_index);
	stream_putl(s, time(NULL) - (monotime(NULL) - path->uptime));
	start = stream_get_endp(s);
	bgp_dump_routes_attr(s, path, NULL);
	put_other_attributes(s, bgp_path_attr(path));
	length = stream_get_endp(s) - start - sizeof(uint16_t);
	stream_putw_at(s, start, length);
	stream_putl_at(s, LENGTH_OFFSET, stream_get_endp(s) - BGP_DUMP_HEADER_SIZE);
	return length <= UINT16_MAX;
}

unsigned int bgp_sr_mrt_dump(FILE *file, unsigned int sequence)
{
	struct bgp *bgp = bgp_sr_config.instance;
	struct stream *s;

	if (!bgp)
		return sequence;
	/* An AS_PATH of two-octet numbers doubles here, and a route-map may add more. */
	s = stream_new((size_t)4 * BGP_MAX_PACKET_SIZE);
	FOREACH_SR_AFI (afi)
		BGP_SR_EACH_DEST (bgp, afi, dest)
			BGP_SR_EACH_PATH (dest, path) {
				if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
					continue;
				if (put_record(s, path, afi, sequence++))
					fwrite(STREAM_DATA(s), stream_get_endp(s), 1, file);
				else
					flog_warn(EC_BGP_SR_POLICY_UNSENT,
						  "SR Policy %pBD is too large for an MRT dump",
						  dest);
			}
	stream_free(s);
	return sequence;
}
