// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: all that differs for our files between the versions of FRR that they build on.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * They use the names of FRR 10.7. Here 10.3 gets those, and a call whose arguments differ gets one
 * form for both. These are macros, so that this header needs none of a daemon's.
 */

#ifndef _FRR_SR_POLICY_COMPAT_H
#define _FRR_SR_POLICY_COMPAT_H

#include "lib/frrevent.h"

/* FRR's headers have no version number, but only 10.3 has this. */
#ifdef EVENT_OFF

#define SR_HAVE_BGP_LS 0
#define SR_NETLINK_H   "zebra/kernel_netlink.h"

#define vty_buf_threshold  buf_size_intermediate
#define vty_buf_size_accum vty_buf_size_accumulated
#define pathd_zclient	   zclient
#define SR_CONFIG_ARGUMENT void

#define bgp_attr_srv6_l3service			   bgp_attr_srv6_l3vpn
#define MTYPE_BGP_SRV6_L3SERVICE		   MTYPE_BGP_SRV6_L3VPN
#define bgp_attr_get_srv6_l3service(attr)	   ((attr)->srv6_l3vpn)
#define bgp_attr_set_srv6_l3service(attr, service) ((attr)->srv6_l3vpn = (service))
#define bgp_attr_get_srv6_vpn(attr)		   ((attr)->srv6_vpn)
#define bgp_attr_set_srv6_vpn(attr, vpn)	   ((attr)->srv6_vpn = (vpn))
#define bgp_attr_dup_into(to, from)		   (*(to) = *(from))
#define bgp_path_info_mark_for_delete		   bgp_path_info_delete

#define sr_bgp_parser_peer(args)		 ((args)->peer)
#define sr_bgp_session(peer)			 (peer)
#define sr_bgp_path_color(path)			 ((path)->attr->srte_color)
#define sr_bgp_find_or_add_nexthop(...)		 bgp_find_or_add_nexthop(__VA_ARGS__)
#define sr_bgp_adj_out_unset(dest, subgroup, id) bgp_adj_out_unset_subgroup(dest, subgroup, 1, id)
#define sr_bgp_withdraw_type5(vrf, prefix, afi)                                                    \
	bgp_evpn_withdraw_type5_route(vrf, prefix, afi, SAFI_UNICAST)
#define sr_bgp_put_attributes(peer, s, attr, prefix, afi, from, addpath)                           \
	bgp_packet_attribute(NULL, peer, s, attr, NULL, prefix, afi, SAFI_SR_POLICY, from, NULL,   \
			     NULL, 0, addpath, 0)

#define sr_isis_next_area(isis, area)                                                              \
	({                                                                                         \
		struct listnode *last_ = listnode_lookup((isis)->area_list, area);                 \
		struct listnode *next_ = (area) ? listnextnode(last_)                              \
						: listhead((isis)->area_list);                     \
		next_ ? next_->data : NULL;                                                        \
	})

#define sr_multipath_num()		   (zrouter.multipath_num)
#define sr_add_rnh(prefix, vrf_id, exists) zebra_add_rnh(prefix, vrf_id, SAFI_UNICAST, exists)
#define sr_evaluate_rnh(zvrf, rnh)                                                                 \
	zebra_evaluate_rnh(zvrf, (rnh)->afi, 1, &(rnh)->node->p, SAFI_UNICAST)
#define sr_lookup_rnh(prefix, vrf_id)	       zebra_lookup_rnh(prefix, vrf_id, SAFI_UNICAST)
#define sr_sid_get(sid, context, value, where) get_srv6_sid(sid, context, value, (where)->name)
#define sr_sid_hold(sid, where, client)	       listnode_add((sid)->client_list, client)
#define sr_sid_release(entry, where, client)   release_srv6_sid(client, entry)
#define sr_sid_value(sid)		       (&(sid)->value)
#define SR_EACH_SID(entry, where)                                                                  \
	for (struct listnode *node_ = listhead(zebra_srv6_get_default()->sids);                    \
	     node_ && ((entry) = listgetdata(node_)); node_ = listnextnode(node_))

#else

#include "lib/frregex_real.h"

#define SR_HAVE_BGP_LS 1
#define SR_NETLINK_H   "lib/netlink_parser.h"

#define SR_CONFIG_ARGUMENT struct vty *vty

#define sr_bgp_parser_peer(args)		 ((args)->connection->peer)
#define sr_bgp_session(peer)			 ((peer)->connection)
#define sr_bgp_path_color(path)			 ((path)->extra ? (path)->extra->srte_color : 0)
#define sr_bgp_find_or_add_nexthop(...)		 bgp_find_or_add_nexthop(__VA_ARGS__, NULL)
#define sr_bgp_adj_out_unset(dest, subgroup, id) bgp_adj_out_unset_subgroup(dest, subgroup, id)
#define sr_bgp_withdraw_type5(vrf, prefix, afi)                                                    \
	bgp_evpn_withdraw_type5_route(vrf, NULL, prefix, afi, SAFI_UNICAST, 0)
#define sr_bgp_put_attributes(peer, s, attr, prefix, afi, from, addpath)                           \
	bgp_packet_attribute(NULL, peer, s, attr, NULL, prefix, afi, SAFI_SR_POLICY, from, NULL,   \
			     NULL, 0, NULL, addpath, 0, NULL, NULL, false)

#define sr_isis_next_area(isis, area)                                                              \
	((area) ? isis_area_list_next(&(isis)->area_list, area)                                    \
		: isis_area_list_first(&(isis)->area_list))

#define sr_multipath_num()		   (zrouter.zav.multipath_num)
/* Each client tracks a nexthop by itself, and NULL is zebra. */
#define sr_add_rnh(prefix, vrf_id, exists) zebra_add_rnh(prefix, vrf_id, SAFI_UNICAST, NULL, exists)
#define sr_evaluate_rnh(zvrf, rnh)	   zebra_rnh_evaluate_registration(zvrf, rnh)
#define sr_lookup_rnh(prefix, vrf_id)	   zebra_lookup_rnh(prefix, vrf_id, SAFI_UNICAST, NULL)
#define sr_sid_get(sid, context, value, where)                                                     \
	get_srv6_sid(sid, context, value, (where)->name, false)
#define sr_sid_hold(sid, where, client)	     zebra_srv6_sid_client_add(sid, false, where, client)
#define sr_sid_release(entry, where, client) release_srv6_sid(client, entry, where, false)

#define sr_sid_value(sid) (&zebra_srv6_sid_entry_list_first(&(sid)->entries)->sid_value)
#define sr_sids_of(where) (&((struct zebra_srv6_sid_block *)(where)->sid_block)->sids)
#define SR_EACH_SID(entry, where)                                                                  \
	for ((entry) = zebra_srv6_sid_ctx_list_first(sr_sids_of(where)); (entry);                  \
	     (entry) = zebra_srv6_sid_ctx_list_next(sr_sids_of(where), entry))

#endif

#endif /* _FRR_SR_POLICY_COMPAT_H */
