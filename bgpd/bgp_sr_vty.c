// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: commands.
 */

#include <zebra.h>

#include "bgpd/bgp_sr_vty.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_sr_log.h"
#include "bgpd/bgp_sr_receive.h"
#include "bgpd/bgp_sr_show.h"
#include "bgpd/bgp_vty.h"

#include "bgpd/bgp_sr_vty_clippy.c"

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
	bgp_sr_review();
	return CMD_SUCCESS;
}

/*
 * Another code point's default counts as taken even while that one is changed. So saved lines
 * load in any order, and "no" is never refused.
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
      "|segment-list-state|segment-list-down-reason|segment-list-invalid-reason>$name"
      " ![(1-255)$type]",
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
	other = collision(point, codes.type[point]);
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
	if (bgp_sr_config.ignore_unknown != !no)
		bgp_sr_review_paths();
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
	bgp_sr_review();
	return CMD_SUCCESS;
}

static int set_flag(struct vty *vty, struct peer *peer, uint64_t flag, bool set)
{
	afi_t afi = bgp_node_afi(vty);

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	bgp_sr_review();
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

DEFPY(neighbor_propagate_ebgp, neighbor_propagate_ebgp_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor propagate-ebgp",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Send candidate paths to this neighbor although it is in another AS\n")
{
	return set_flag(vty, peer_and_group_lookup_vty(vty, neighbor), PEER_FLAG_SR_EBGP, !no);
}

DEFPY(neighbor_targeted_only, neighbor_targeted_only_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor targeted-only",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Send only routes that have this neighbor's BGP identifier as a route target\n")
{
	return set_flag(vty, peer_and_group_lookup_vty(vty, neighbor), PEER_FLAG_SR_TARGETED_ONLY,
			!no);
}

static int set_limit(struct vty *vty, const char *neighbor, enum bgp_sr_setting limit,
		     uint32_t value)
{
	struct peer *peer = peer_and_group_lookup_vty(vty, neighbor);
	uint32_t *setting;

	if (!peer)
		return CMD_WARNING_CONFIG_FAILED;
	setting = &bgp_sr_peer(peer, bgp_node_afi(vty))->settings[limit];
	if (*setting != value)
		bgp_sr_review_paths();
	*setting = value;
	return CMD_SUCCESS;
}

DEFPY(neighbor_maximum_composite, neighbor_maximum_composite_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor maximum-composite ![(1-4294967295)$limit]",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Most composite and per-flow candidate paths to accept from this neighbor\n"
      "Number of candidate paths\n")
{
	return set_limit(vty, neighbor, BGP_SR_MAX_COMPOSITE, no ? 0 : limit);
}

DEFPY(neighbor_maximum_constituents, neighbor_maximum_constituents_cmd,
      "[no] neighbor <A.B.C.D|X:X::X:X|WORD>$neighbor maximum-constituents ![(1-65535)$limit]",
      NO_STR
      NEIGHBOR_STR
      NEIGHBOR_ADDR_STR2
      "Most constituents in a candidate path to accept from this neighbor\n"
      "Number of constituents\n")
{
	return set_limit(vty, neighbor, BGP_SR_MAX_CONSTITUENTS, no ? 0 : limit);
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
      "show [ip] bgp <ipv4$ipv4|ipv6> sr-policy <reports$reports|originated$originated|errors>"
      " [json$json]",
      SHOW_STR
      IP_STR
      BGP_STR
      BGP_AFI_HELP_STR
      BGP_AF_MODIFIER_STR
      "State reports from headends\n"
      "Candidate paths that we announce, and what their headends report\n"
      "Routes that were treated as withdrawn\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, !!json);
	afi_t afi = ipv4 ? AFI_IP : AFI_IP6;

	if (!bgp)
		return CMD_WARNING;
	if (reports)
		return bgp_sr_show_reports(vty, bgp, afi, !!json);
	if (originated)
		return bgp_sr_show_originated(vty, bgp, afi, !!json);
	bgp_sr_show_errors(vty, bgp, afi, !!json);
	return CMD_SUCCESS;
}

DEFPY(show_bgp_sr_policy_color, show_bgp_sr_policy_color_cmd,
      "show [ip] bgp <ipv4$ipv4|ipv6> sr-policy color (1-4294967295)$color [json$json]",
      SHOW_STR
      IP_STR
      BGP_STR
      BGP_AFI_HELP_STR
      BGP_AF_MODIFIER_STR
      "The routes of one color, in detail\n"
      "Color\n"
      JSON_STR)
{
	struct bgp *bgp = instance_to_show(vty, !!json);

	if (!bgp)
		return CMD_WARNING;
	return bgp_sr_show_routes(vty, bgp, ipv4 ? AFI_IP : AFI_IP6, color,
				  BGP_SHOW_OPT_ROUTES_DETAIL | (json ? BGP_SHOW_OPT_JSON : 0));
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

void bgp_sr_config_write(struct vty *vty, struct bgp *bgp)
{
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
	install_element(BGP_NODE, &sr_policy_code_point_cmd);
	install_element(BGP_NODE, &sr_policy_ignore_unknown_cmd);
	install_element(BGP_NODE, &sr_policy_report_interval_cmd);

	bgp_sr_install_element(&neighbor_state_report_cmd);
	bgp_sr_install_element(&neighbor_propagate_ebgp_cmd);
	bgp_sr_install_element(&neighbor_targeted_only_cmd);
	bgp_sr_install_element(&neighbor_maximum_composite_cmd);
	bgp_sr_install_element(&neighbor_maximum_constituents_cmd);
	bgp_sr_install_element(&inapplicable_cmd);
	bgp_sr_install_element(&inapplicable_arguments_cmd);

	install_element(VIEW_NODE, &show_bgp_sr_policy_view_cmd);
	install_element(VIEW_NODE, &show_bgp_sr_policy_color_cmd);
	install_element(ENABLE_NODE, &clear_bgp_sr_policy_errors_cmd);
	install_element(ENABLE_NODE, &debug_bgp_sr_policy_cmd);
	install_element(CONFIG_NODE, &debug_bgp_sr_policy_cmd);
}
