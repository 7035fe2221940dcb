// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/cli/bgp_sr_vty.h"
#include "bgpd/srte/zapi/bgp_sr_instance.h"
#include "bgpd/srte/base/bgp_sr_log.h"
#include "bgpd/srte/rib/bgp_sr_link_state.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"
#include "bgpd/srte/cli/bgp_sr_show.h"
#include "bgpd/srte/cli/bgp_sr_show_report.h"
#include "bgpd/bgp_vty.h"

#include "bgpd/srte/cli/bgp_sr_vty_clippy.c"

#define SR_POLICY_STR "Segment Routing Policy\n"

static struct cmd_node ipv4_node = {
	.name = "bgp ipv4 sr-policy",
	.node = BGP_SR_POLICYV4_NODE,
	.parent_node = BGP_NODE,
	.prompt = "%s(config-router-af)# ",
	.no_xpath = true,
};

static struct cmd_node ipv6_node = {
	.name = "bgp ipv6 sr-policy",
	.node = BGP_SR_POLICYV6_NODE,
	.parent_node = BGP_NODE,
	.prompt = "%s(config-router-af)# ",
	.no_xpath = true,
};

static bool in_default_instance(struct vty *vty)
{
	struct bgp *bgp = VTY_GET_CONTEXT(bgp);

	if (bgp && bgp->inst_type == BGP_INSTANCE_TYPE_DEFAULT)
		return true;
	vty_out(vty, "%% SR Policy is only available in the default BGP instance\n");
	return false;
}

DEFPY_NOSH(address_family_sr_policy, address_family_sr_policy_cmd,
	   "address-family <ipv4$ipv4|ipv6> sr-policy",
	   "Enter Address Family command mode\n"
	   BGP_AFI_HELP_STR
	   BGP_AF_MODIFIER_STR)
{
	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	vty->node = ipv4 ? BGP_SR_POLICYV4_NODE : BGP_SR_POLICYV6_NODE;
	bgp_sr_reconfigure(false);
	return CMD_SUCCESS;
}

/*
 * Another code point's default counts as taken even while that one is changed. So saved lines
 * load in any order, and "no" is never withdrawn.
 */
static const char *collision(enum sr_code_point point, uint8_t type)
{
	struct sr_code_points now = bgp_sr_config.codes, defaults = sr_default_code_points;
	const char *other;

	now.type[point] = defaults.type[point] = type;
	other = sr_code_point_collision(&now, point);
	return other ? other : sr_code_point_collision(&defaults, point);
}

DEFPY(sr_policy_code_point, sr_policy_code_point_cmd,
      "[no] sr-policy code-point <constituent|forwarding-class|path-segment|reverse-segment-list"
      "|policy-state|active-candidate-path|policy-down-reason|candidate-path-state"
      "|candidate-path-down-reason|candidate-path-inactive-reason|candidate-path-invalid-reason"
      "|segment-list-state|segment-list-down-reason|segment-list-invalid-reason"
      "|path-mtu>$name ![(1-255)$type]",
      NO_STR
      SR_POLICY_STR
      "Type of a sub-TLV that IANA has not assigned for good\n"
      "Constituent SR Policy\n"
      "Per-Flow Forwarding Class\n"
      "Path Segment\n"
      "Reverse Segment List\n"
      "Policy State\n"
      "Active Candidate Path\n"
      "Policy Down Reason\n"
      "Candidate Path State\n"
      "Candidate Path Down Reason\n"
      "Candidate Path Inactive Reason\n"
      "Candidate Path Invalid Reason\n"
      "Segment List State\n"
      "Segment List Down Reason\n"
      "Segment List Invalid Reason\n"
      "Path MTU\n"
      "Sub-TLV type\n")
{
	struct sr_code_points codes = bgp_sr_config.codes;
	enum sr_code_point point = 0;
	const char *other;

	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	while (point < SR_CODE_POINTS - 1 && !strmatch(sr_code_point_names[point], name))
		point++;

	codes.type[point] = no ? sr_default_code_points.type[point] : type;
	other = no ? NULL : collision(point, codes.type[point]);
	if (other) {
		vty_out(vty, "%% Code point %u is taken by %s\n", codes.type[point], other);
		return CMD_WARNING_CONFIG_FAILED;
	}
	bgp_sr_set_code_points(&codes);
	return CMD_SUCCESS;
}

DEFPY(sr_policy_ignore_unknown, sr_policy_ignore_unknown_cmd,
      "[no] sr-policy ignore-unknown",
      NO_STR
      SR_POLICY_STR
      "Use a candidate path even if it has an unknown sub-TLV\n")
{
	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	bgp_sr_reconfigure(bgp_sr_config.ignore_unknown != !no);
	bgp_sr_config.ignore_unknown = !no;
	return CMD_SUCCESS;
}

DEFPY(sr_policy_report_interval, sr_policy_report_interval_cmd,
      "[no] sr-policy state-report interval ![(10-3600000)$interval]",
      NO_STR
      SR_POLICY_STR
      "Reports of the state of candidate paths\n"
      "Least time between two reports of one candidate path\n"
      "Milliseconds\n")
{
	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	bgp_sr_config.report_interval = no ? BGP_SR_DEFAULT_REPORT_INTERVAL : interval;
	bgp_sr_reconfigure(false);
	return CMD_SUCCESS;
}

/* The commands are kept all the same, so that a configuration suits either release. */
static void note_lack_of_link_state(struct vty *vty)
{
	if (!SR_HAVE_BGP_LS)
		vty_out(vty, "%% This release of FRR has no BGP-LS: the command has no effect\n");
}

DEFPY(sr_policy_link_state, sr_policy_link_state_cmd,
      "[no] sr-policy link-state [instance-id (0-4294967295)$id]",
      NO_STR
      SR_POLICY_STR
      "Put the state of this headend's candidate paths into BGP-LS\n"
      "BGP-LS Instance-ID of their routes\n"
      "Instance-ID\n")
{
	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	if (!no)
		note_lack_of_link_state(vty);
	bgp_sr_config.link_state = !no;
	bgp_sr_config.link_state_id = no ? 0 : id;
	bgp_sr_reconfigure(false);
	return CMD_SUCCESS;
}

DEFPY(neighbor_link_state, neighbor_link_state_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor sr-policy link-state",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      SR_POLICY_STR
      "Send this neighbor the BGP-LS routes of candidate paths\n")
{
	const uint64_t flag = PEER_FLAG_SR_STATE_REPORT;
	struct peer *peer;

	if (!in_default_instance(vty))
		return CMD_WARNING_CONFIG_FAILED;
	peer = peer_and_group_lookup_vty(vty, neighbor);
	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	if (no)
		return bgp_vty_return(vty, peer_af_flag_unset(peer, BGP_SR_LS_AFI, BGP_SR_LS_SAFI,
							      flag));
	note_lack_of_link_state(vty);
	return bgp_vty_return(vty, peer_af_flag_set(peer, BGP_SR_LS_AFI, BGP_SR_LS_SAFI, flag));
}

DEFPY(bestpath_sr_policy, bestpath_sr_policy_cmd,
      "[no] bgp bestpath sr-policy reachable",
      NO_STR
      BGP_STR
      "Change the default bestpath selection\n"
      SR_POLICY_STR
      "Rank a next hop that only a policy reaches like any reachable one\n")
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	COND_FLAG(bgp->flags, BGP_FLAG_SR_POLICY_REACHABLE, !no);
	FOREACH_SR_AFI (afi)
		bgp_recalculate_afi_safi_bestpaths(bgp, afi, SAFI_UNICAST);
	return CMD_SUCCESS;
}

static int set_flag(struct vty *vty, struct peer *peer, uint64_t flag, bool set)
{
	afi_t afi = bgp_node_afi(vty);

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	bgp_sr_reconfigure(false);
	return bgp_vty_return(vty, set ? peer_af_flag_set(peer, afi, SAFI_SR_POLICY, flag)
				       : peer_af_flag_unset(peer, afi, SAFI_SR_POLICY, flag));
}

static void announce_again(struct peer *peer, afi_t afi)
{
	struct listnode *node;
	struct peer *member;

	if (!CHECK_FLAG(peer->sflags, PEER_STATUS_GROUP)) {
		bgp_announce_route(peer, afi, SAFI_SR_POLICY, false);
		return;
	}
	for (ALL_LIST_ELEMENTS_RO(peer->group->peer, node, member))
		bgp_announce_route(member, afi, SAFI_SR_POLICY, false);
}

DEFPY(neighbor_state_report, neighbor_state_report_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor state-report [route-target A.B.C.D$target]",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Report the state of each candidate path to this neighbor\n"
      "The controller is behind this neighbor, a route reflector\n"
      "The controller's BGP identifier\n")
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);
	afi_t afi = bgp_node_afi(vty);
	uint32_t *setting;

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	if (!no && target_str && !target.s_addr) {
		vty_out(vty, "%% 0.0.0.0 is no BGP identifier\n");
		return CMD_WARNING_CONFIG_FAILED;
	}

	setting = &bgp_sr_peer(peer, afi)->settings[BGP_SR_REPORT_TARGET];
	*setting = no ? 0 : target.s_addr;
	announce_again(peer, afi);
	return set_flag(vty, peer, PEER_FLAG_SR_STATE_REPORT, !no);
}

DEFPY(neighbor_propagation, neighbor_propagation_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor <propagate-ebgp$ebgp|targeted-only>",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Send candidate paths to this neighbor although it is in another AS\n"
      "Send only routes that have this neighbor's BGP identifier as a route target\n")
{
	return set_flag(vty, peer_and_group_lookup_vty(vty, neighbor),
			ebgp ? PEER_FLAG_SR_EBGP : PEER_FLAG_SR_TARGETED_ONLY, !no);
}

DEFPY(neighbor_limit, neighbor_limit_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor <maximum-composite$paths"
      " ![(1-4294967295)$limit]|maximum-constituents ![(1-65535)$limit]>",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Most composite and per-flow candidate paths to accept from this neighbor\n"
      "Number of candidate paths\n"
      "Most constituents in a candidate path to accept from this neighbor\n"
      "Number of constituents\n")
{
	enum bgp_sr_setting which = paths ? BGP_SR_MAX_COMPOSITE : BGP_SR_MAX_CONSTITUENTS;
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);
	uint32_t *setting, value = no ? 0 : limit;

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	setting = &bgp_sr_peer(peer, bgp_node_afi(vty))->settings[which];
	bgp_sr_reconfigure(*setting != value);
	*setting = value;
	return CMD_SUCCESS;
}

/* Left alone, the CLI would find these one node up, and apply them to IPv4 unicast. */
#define INAPPLICABLE_CMD_STR                                                                       \
	"[no] <network|aggregate-address|redistribute|maximum-paths|table-map|distance"            \
	"|bgp dampening|neighbor <A.B.C.D|X:X::X:X|WORD> <default-originate|prefix-list"           \
	"|distribute-list|unsuppress-map|advertise-map|as-override|remove-private-AS|dampening"    \
	"|send-community|capability orf>>"
#define NOT_HERE_STR  "Does not apply to SR Policy routes\n"
#define NOT_HERE_STR6 NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR
#define INAPPLICABLE_HELP_STR                                                                      \
	NO_STR NOT_HERE_STR6 BGP_STR NOT_HERE_STR NEIGHBOR_STR NEIGHBOR_ADDR_STR2 NOT_HERE_STR6    \
		NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR NOT_HERE_STR

DEFUN_HIDDEN(inapplicable, inapplicable_cmd, INAPPLICABLE_CMD_STR, INAPPLICABLE_HELP_STR)
{
	int index = 0;

	/* They are always sent: a route without them is malformed. */
	if (!strmatch(argv[0]->text, "no") && argv_find(argv, argc, "send-community", &index))
		return CMD_SUCCESS;
	vty_out(vty, "%% This command does not apply to SR Policy routes\n");
	return CMD_WARNING_CONFIG_FAILED;
}

ALIAS_HIDDEN(inapplicable, inapplicable_arguments_cmd, INAPPLICABLE_CMD_STR " LINE...",
	     INAPPLICABLE_HELP_STR NOT_HERE_STR)

static struct bgp *instance_to_show(struct vty *vty, bool json)
{
	struct bgp *bgp = bgp_get_default();

	if (bgp && !IS_BGP_INSTANCE_HIDDEN(bgp))
		return bgp;
	vty_out(vty, json ? "{}\n" : "No BGP process is configured\n");
	return NULL;
}

DEFPY(show_bgp_sr_policy_view, show_bgp_sr_policy_view_cmd,
      "show [ip] bgp <ipv4$ipv4|ipv6> sr-policy <reports$reports|originated$originated|errors"
      "|color (1-4294967295)$color> [json$json]",
      SHOW_STR
      IP_STR
      BGP_STR
      BGP_AFI_HELP_STR
      BGP_AF_MODIFIER_STR
      "State reports from headends\n"
      "Candidate paths that we announce, and what their headends report\n"
      "Routes that were treated as withdrawn\n"
      "The routes of one color, in detail\n"
      "Color\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, !!json);
	afi_t afi = ipv4 ? AFI_IP : AFI_IP6;

	if (!bgp)
		return CMD_WARNING;
	if (color)
		return bgp_sr_show_routes(vty, bgp, afi, color,
					  BGP_SHOW_OPT_ROUTES_DETAIL |
						  (json ? BGP_SHOW_OPT_JSON : 0));
	if (reports)
		return bgp_sr_show_reports(vty, bgp, afi, !!json);
	if (originated)
		return bgp_sr_show_originated(vty, bgp, afi, !!json);
	bgp_sr_show_errors(vty, bgp, afi, !!json);
	return CMD_SUCCESS;
}

DEFPY(clear_bgp_sr_policy_errors, clear_bgp_sr_policy_errors_cmd,
      "clear [ip] bgp <ipv4$ipv4|ipv6> sr-policy errors",
      CLEAR_STR
      IP_STR
      BGP_STR
      BGP_AFI_HELP_STR
      BGP_AF_MODIFIER_STR
      "The record of routes that were treated as withdrawn\n")
{
	struct bgp *bgp = instance_to_show(vty, false);

	if (!bgp)
		return CMD_WARNING;
	bgp_sr_errors_clear(bgp, ipv4 ? AFI_IP : AFI_IP6);
	return CMD_SUCCESS;
}

DEFPY(debug_bgp_sr_policy, debug_bgp_sr_policy_cmd,
      "[no] debug bgp sr-policy",
      NO_STR
      DEBUG_STR
      BGP_STR
      "Candidate paths and reports between bgpd and pathd\n")
{
	DEBUG_MODE_SET(&bgp_sr_debugging, DEBUG_NODE2MODE(vty->node), !no);
	return CMD_SUCCESS;
}

static void write_link_state_peer(struct vty *vty, struct peer *peer)
{
	if (peergroup_af_flag_check(peer, BGP_SR_LS_AFI, BGP_SR_LS_SAFI, PEER_FLAG_SR_STATE_REPORT))
		vty_out(vty, " neighbor %s sr-policy link-state\n",
			peer->conf_if ? peer->conf_if : peer->host);
}

static void write_link_state(struct vty *vty, struct bgp *bgp)
{
	struct peer_group *group;
	struct listnode *node;
	struct peer *peer;

	if (bgp_sr_config.link_state_id)
		vty_out(vty, " sr-policy link-state instance-id %u\n", bgp_sr_config.link_state_id);
	else if (bgp_sr_config.link_state)
		vty_out(vty, " sr-policy link-state\n");
	for (ALL_LIST_ELEMENTS_RO(bgp->group, node, group))
		write_link_state_peer(vty, group->conf);
	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer))
		if (CHECK_FLAG(peer->flags, PEER_FLAG_CONFIG_NODE) && !peer_dynamic_neighbor(peer))
			write_link_state_peer(vty, peer);
}

void bgp_sr_config_write(struct vty *vty, struct bgp *bgp)
{
	if (CHECK_FLAG(bgp->flags, BGP_FLAG_SR_POLICY_REACHABLE))
		vty_out(vty, " bgp bestpath sr-policy reachable\n");
	if (bgp->inst_type != BGP_INSTANCE_TYPE_DEFAULT)
		return;
	for (int i = 0; i < SR_CODE_POINTS; i++)
		if (bgp_sr_config.codes.type[i] != sr_default_code_points.type[i])
			vty_out(vty, " sr-policy code-point %s %u\n", sr_code_point_names[i],
				bgp_sr_config.codes.type[i]);
	if (bgp_sr_config.ignore_unknown)
		vty_out(vty, " sr-policy ignore-unknown\n");
	if (bgp_sr_config.report_interval != BGP_SR_DEFAULT_REPORT_INTERVAL)
		vty_out(vty, " sr-policy state-report interval %u\n",
			bgp_sr_config.report_interval);
	write_link_state(vty, bgp);
}

static bool has_own_flag(struct peer *peer, afi_t afi, uint64_t flag)
{
	return peergroup_af_flag_check(peer, afi, SAFI_SR_POLICY, flag);
}

void bgp_sr_config_write_peer(struct vty *vty, struct peer *peer, const char *name, afi_t afi)
{
	static const uint32_t none[BGP_SR_SETTINGS];
	const uint32_t *settings = peer->sr_policy[afi] ? peer->sr_policy[afi]->settings : none;
	struct in_addr target = { settings[BGP_SR_REPORT_TARGET] };

	if (has_own_flag(peer, afi, PEER_FLAG_SR_STATE_REPORT) && target.s_addr)
		vty_out(vty, "  neighbor %s state-report route-target %pI4\n", name, &target);
	else if (has_own_flag(peer, afi, PEER_FLAG_SR_STATE_REPORT))
		vty_out(vty, "  neighbor %s state-report\n", name);
	if (has_own_flag(peer, afi, PEER_FLAG_SR_EBGP))
		vty_out(vty, "  neighbor %s propagate-ebgp\n", name);
	if (has_own_flag(peer, afi, PEER_FLAG_SR_TARGETED_ONLY))
		vty_out(vty, "  neighbor %s targeted-only\n", name);
	if (settings[BGP_SR_MAX_COMPOSITE])
		vty_out(vty, "  neighbor %s maximum-composite %u\n", name,
			settings[BGP_SR_MAX_COMPOSITE]);
	if (settings[BGP_SR_MAX_CONSTITUENTS])
		vty_out(vty, "  neighbor %s maximum-constituents %u\n", name,
			settings[BGP_SR_MAX_CONSTITUENTS]);
}

void bgp_sr_vty_init(void)
{
	install_node(&ipv4_node);
	install_node(&ipv6_node);
	install_default(BGP_SR_POLICYV4_NODE);
	install_default(BGP_SR_POLICYV6_NODE);

	install_element(BGP_NODE, &address_family_sr_policy_cmd);
	install_element(BGP_NODE, &bestpath_sr_policy_cmd);
	install_element(BGP_NODE, &sr_policy_code_point_cmd);
	install_element(BGP_NODE, &sr_policy_ignore_unknown_cmd);
	install_element(BGP_NODE, &sr_policy_report_interval_cmd);
	install_element(BGP_NODE, &sr_policy_link_state_cmd);
	install_element(BGP_NODE, &neighbor_link_state_cmd);

	bgp_sr_install_element(&neighbor_state_report_cmd);
	bgp_sr_install_element(&neighbor_propagation_cmd);
	bgp_sr_install_element(&neighbor_limit_cmd);
	bgp_sr_install_element(&inapplicable_cmd);
	bgp_sr_install_element(&inapplicable_arguments_cmd);

	install_element(VIEW_NODE, &show_bgp_sr_policy_view_cmd);
	install_element(ENABLE_NODE, &clear_bgp_sr_policy_errors_cmd);
	install_element(ENABLE_NODE, &debug_bgp_sr_policy_cmd);
	install_element(CONFIG_NODE, &debug_bgp_sr_policy_cmd);
}
