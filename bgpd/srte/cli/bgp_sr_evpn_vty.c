// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: "encapsulation srv6", and what show commands say of EVPN routes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/sr_policy_compat.h"

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"
#include "bgpd/srte/cli/bgp_sr_evpn_vty.h"
#include "bgpd/srte/zapi/bgp_sr_color.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_import.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_route.h"
#include "bgpd/srte/evpn/bgp_sr_evpn_vrf.h"

#include "bgpd/srte/cli/bgp_sr_evpn_vty_clippy.c"

static const struct {
	const char *name, *text;
} reasons[] = {
	[BGP_SR_EVPN_BRIDGED] = { "bridged", "only IP Prefix routes are, and this one is bridged" },
	[BGP_SR_EVPN_OVERLAY_INDEX] = { "overlay-index", "it has an overlay index" },
	[BGP_SR_EVPN_NO_SID] = { "no-service-sid", "it has no SRv6 service SID" },
	[BGP_SR_EVPN_INVALID_SID] = { "invalid-service-sid",
				      "its service SID, or the SID's structure, is invalid" },
	[BGP_SR_EVPN_NO_ENCAPSULATION] = { "no-encapsulation",
					   "it needs a VRF with \"encapsulation srv6\"" },
};

static bool any_vrf_is_live(void)
{
	struct listnode *node;
	struct bgp *vrf;

	for (ALL_LIST_ELEMENTS_RO(bm->bgp, node, vrf))
		if (bgp_sr_evpn_is_live(vrf))
			return true;
	return false;
}

void bgp_sr_evpn_show(struct vty *vty, json_object *json, struct bgp_path_info *path)
{
	const struct bgp_path_info *route = bgp_get_imported_bpi_ultimate(path);
	enum bgp_sr_evpn_reason reason;
	struct in6_addr sid;

	if (!route->net || bgp_dest_table(route->net)->safi != SAFI_EVPN ||
	    (!bgp_attr_get_srv6_l3service(route->attr) && !sr_bgp_path_color(route) &&
	     !bgp_sr_count_colors(route->attr)) ||
	    bgp_sr_evpn_imported(path))
		return;

	reason = bgp_sr_evpn_judge(route, &sid);
	if (!reason && route == path && json)
		json_object_string_addf(json, "serviceSid", "%pI6", &sid);
	else if (!reason && route == path)
		vty_out(vty, "      Service SID: %pI6\n", &sid);
	if (!reason && (route != path || !any_vrf_is_live()))
		reason = BGP_SR_EVPN_NO_ENCAPSULATION;

	if (reason && json) {
		json_object_string_add(json, "notSteeredReason", reasons[reason].name);
		json_object_string_add(json, "notSteeredReasonText", reasons[reason].text);
	} else if (reason) {
		vty_out(vty, "      Not steered by an SR policy: %s\n", reasons[reason].text);
	}
}

DEFPY(evpn_encapsulation_srv6, evpn_encapsulation_srv6_cmd,
      "[no] encapsulation ![srv6]",
      NO_STR
      "How this VRF's IP Prefix routes are forwarded\n"
      "With an SRv6 service SID, which needs no VNI\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	if (!no && bgp->inst_type != BGP_INSTANCE_TYPE_VRF) {
		vty_out(vty,
			"%% A service SID leads into a VRF: enter this in that VRF's instance\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	bgp_sr_evpn_configure(bgp, !no);
	return CMD_SUCCESS;
}

void bgp_sr_evpn_config_write(struct vty *vty, const struct bgp *bgp)
{
	if (bgp_sr_evpn_is_configured(bgp))
		vty_out(vty, "  encapsulation srv6\n");
}

void bgp_sr_evpn_vty_init(void)
{
	install_element(BGP_EVPN_NODE, &evpn_encapsulation_srv6_cmd);
}
