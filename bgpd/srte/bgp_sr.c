// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the family's hooks, its start and its end.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/bgp_sr.h"
#include "bgpd/bgp_family.h"
#include "bgpd/srte/cli/bgp_sr_mrt.h"
#include "bgpd/srte/cli/bgp_sr_show.h"
#include "bgpd/srte/cli/bgp_sr_vty.h"
#include "bgpd/srte/zapi/bgp_sr_color.h"
#include "bgpd/srte/zapi/bgp_sr_instance.h"
#include "bgpd/srte/zapi/bgp_sr_pathd.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_vrf.h"
#include "bgpd/srte/rib/bgp_sr_announce.h"
#include "bgpd/srte/rib/bgp_sr_link_state.h"
#include "bgpd/srte/rib/bgp_sr_local.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"
#include "bgpd/srte/base/bgp_sr_log.h"

const struct bgp_family bgp_families[SAFI_MAX] = {
	[SAFI_SR_POLICY] = {
		.keyword = "sr-policy",
		.title = { [AFI_IP] = "IPv4 SR Policy", [AFI_IP6] = "IPv6 SR Policy" },
		.json_key = { [AFI_IP] = "ipv4SrPolicy", [AFI_IP6] = "ipv6SrPolicy" },
		.treat_as_withdraw = true,
		.not_forwarded = true,
		.graceful_restart = true,
		.sets_originator = true,
		/* That keeps their order, and suits every peer. */
		.one_nlri_per_update = true,
		.encap_per_path = true,
		.reach_parse = bgp_sr_reach_parse,
		.nlri_parse = bgp_sr_nlri_parse,
		.nlri_put = bgp_sr_nlri_put,
		.encap_parse = bgp_sr_attr_parse,
		.encap_put = bgp_sr_attr_put,
		.validate = bgp_sr_validate,
		.path_changed = bgp_sr_path_changed,
		.path_cmp = bgp_sr_path_cmp,
		.selected = bgp_sr_pathd_selected,
		.announce_dest = bgp_sr_announce_dest,
		.announce_table = bgp_sr_announce_table,
		.announce_check = bgp_sr_announce_check,
		.already_sent = bgp_sr_already_sent,
		.show = bgp_sr_show,
		.dump_table = bgp_sr_mrt_dump,
		.config_write_peer = bgp_sr_config_write_peer,
	},
};

void bgp_sr_init(void)
{
	bgp_sr_pathd_init();
	bgp_sr_instance_init();
	bgp_sr_evpn_init();
	log_ref_add(bgp_sr_log_refs);
	debug_install(&bgp_sr_debugging);
}

void bgp_sr_finish(void)
{
	bgp_sr_peers_finish();
	bgp_sr_instance_finish();
	bgp_sr_evpn_finish();
	sr_client_close();
	bgp_sr_pathd_finish();
	bgp_sr_color_finish();
	bgp_sr_local_finish();
	bgp_sr_link_state_drop();
	bgp_sr_groups_changed();
	bgp_sr_attr_finish();
}
