// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for segment lists, policies and candidate paths.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/libfrr.h"
#include "lib/northbound_cli_batch.h"
#include "lib/sr_policy.h"

#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_sr_cli_clippy.c"

#define DESCRIPTION_MAX 80
#define DESCRIPTION_STR                                                                            \
	"A note for people\n"                                                                      \
	"Up to 80 characters\n"

#define REMOTE_XPATH                                                                               \
	SRTE_XPATH "/" SR_MODULE "remote-policy[color='%s'][endpoint='%s'][headend='%s']"

#define REMOTE_POLICY_STR                                                                          \
	"Segment Routing Policy\n"                                                                 \
	"SR Policy color\n"                                                                        \
	"SR Policy color value\n"                                                                  \
	"SR Policy endpoint\n"                                                                     \
	"SR Policy endpoint IPv4 address\n"                                                        \
	"SR Policy endpoint IPv6 address\n"                                                        \
	"Announce the policy in BGP, for another router\n"                                         \
	"That router's BGP identifier\n"

#define CANDIDATE_PATH_STR                                                                         \
	"Segment Routing Policy Candidate Path\n"                                                  \
	"Segment Routing Policy Candidate Path Preference\n"                                       \
	"Administrative Preference\n"                                                              \
	"Segment Routing Policy Candidate Path Name\n"                                             \
	"Symbolic Name\n"                                                                          \
	"Explicit Path\n"                                                                          \
	"Weighted composite of other policies\n"                                                   \
	"Composite with a policy per forwarding class\n"

#define SRV6_SEGMENT_STR                                                                           \
	"Index\n"                                                                                  \
	"Index Value\n"                                                                            \
	"An SRv6 segment\n"                                                                        \
	"Its SID\n"                                                                                \
	"Its endpoint behavior\n"                                                                  \
	"The behavior's code point\n"                                                              \
	"End with NEXT-CSID\n"                                                                     \
	"End.X with NEXT-CSID\n"                                                                   \
	"End.DT4 with NEXT-CSID\n"                                                                 \
	"End.DT6 with NEXT-CSID\n"                                                                 \
	"End.DT46 with NEXT-CSID\n"                                                                \
	"The lengths of its parts\n"                                                               \
	"Bits of locator block\n"                                                                  \
	"Bits of locator node\n"                                                                   \
	"Bits of function\n"                                                                       \
	"Bits of argument\n"                                                                       \
	"The list is invalid unless the TE database has this SID\n"

#define CANDIDATE_NODE(node_name, id)                                                              \
	{                                                                                          \
		.name = (node_name),                                                               \
		.node = (id),                                                                      \
		.parent_node = SR_POLICY_NODE,                                                     \
		.prompt = "%s(config-sr-te-candidate)# ",                                          \
	}

static struct cmd_node candidate_nodes[] = {
	CANDIDATE_NODE("srte candidate-explicit", SR_CANDIDATE_EXPLICIT_NODE),
	CANDIDATE_NODE("srte candidate-composite", SR_CANDIDATE_COMPOSITE_NODE),
	CANDIDATE_NODE("srte candidate-per-flow", SR_CANDIDATE_PER_FLOW_NODE),
};

void path_cli_change(struct vty *vty, const char *path, const char *value)
{
	nb_cli_enqueue_change(vty, path, value ? NB_OP_MODIFY : NB_OP_DESTROY, value);
}

const char *path_cli_number(const char *name)
{
	/* clang-format off */
	static const struct {
		const char *name, *number;
	} numbers[] = {
		{ "icmp", "1" }, { "tcp", "6" }, { "udp", "17" }, { "icmpv6", "58" },
		{ "sctp", "132" },
		/* RFC 2474, 2597 and 3246 */
		{ "cs0", "0" }, { "cs1", "8" }, { "cs2", "16" }, { "cs3", "24" }, { "cs4", "32" },
		{ "cs5", "40" }, { "cs6", "48" }, { "cs7", "56" }, { "ef", "46" },
		{ "af11", "10" }, { "af12", "12" }, { "af13", "14" }, { "af21", "18" },
		{ "af22", "20" }, { "af23", "22" }, { "af31", "26" }, { "af32", "28" },
		{ "af33", "30" }, { "af41", "34" }, { "af42", "36" }, { "af43", "38" },
		/* IANA's SRv6 endpoint behaviors */
		{ "uN", "43" }, { "uA", "52" }, { "uDT6", "62" }, { "uDT4", "63" },
		{ "uDT46", "64" },
	};
	/* clang-format on */

	SR_EACH (entry, numbers, name ? array_size(numbers) : 0)
		if (strmatch(entry->name, name))
			return entry->number;
	return name;
}

const char *path_cli_dscp(struct vty *vty, const char *name)
{
	const char *number = path_cli_number(name);

	if (number != name && (name[0] == 'c' || name[0] == 'a' || name[0] == 'e'))
		return number;
	vty_out(vty, "%% A DSCP is 0 to 63, ef, cs0 to cs7, or af11 to af43\n");
	return NULL;
}

static bool is_remote(struct vty *vty)
{
	return vty->xpath_index > 0 && strstr(VTY_CURR_XPATH, "remote-policy[");
}

int path_cli_set(struct vty *vty, const char *path, const char *value)
{
	char xpath[2 * XPATH_MAXLEN];

	if (vty->node == SR_TRAFFIC_ENG_NODE)
		snprintf(xpath, sizeof(xpath), SRTE_XPATH "/" SR_MODULE "sr-policy/%s", path);
	else
		snprintf(xpath, sizeof(xpath), "%s/" SR_MODULE "%s", VTY_CURR_XPATH, path);

	if (!nb_node_find(xpath)) {
		vty_out(vty, "%% This applies only to a policy %s a headend\n",
			is_remote(vty) ? "without" : "with");
		return CMD_WARNING_CONFIG_FAILED;
	}
	path_cli_change(vty, xpath, value);
	return nb_cli_apply_changes(vty, NULL);
}

DEFPY_YANG(sr_shutdown, sr_shutdown_cmd,
	   "[no] shutdown",
	   NO_STR
	   "Take it out of use, and keep its configuration\n")
{
	return path_cli_set(vty, "shutdown", no ? NULL : "true");
}

DEFPY_YANG(sr_description, sr_description_cmd,
	   "description LINE...",
	   DESCRIPTION_STR)
{
	char *text = argv_concat(argv, argc, 1);
	int result = CMD_WARNING_CONFIG_FAILED;

	if (strlen(text) > DESCRIPTION_MAX)
		vty_out(vty, "%% A description has at most %d characters\n", DESCRIPTION_MAX);
	else
		result = path_cli_set(vty, "description", text);
	XFREE(MTYPE_TMP, text);
	return result;
}

DEFPY_YANG(no_sr_description, no_sr_description_cmd,
	   "no description LINE...",
	   NO_STR
	   DESCRIPTION_STR)
{
	return path_cli_set(vty, "description", NULL);
}

ALIAS_YANG(no_sr_description, no_sr_description_bare_cmd, "no description",
	   NO_STR "A note for people\n")

DEFPY_YANG(srv6_segment, srv6_segment_cmd,
	   "[no] index (0-4294967295)$index srv6-sid X:X::X:X$sid [behavior <(0-65535)$behavior|<uN|uA|uDT4|uDT6|uDT46>$behavior_name> structure (0-128)$block (0-128)$node (0-128)$function (0-128)$argument] [verify$verify]",
	   NO_STR
	   SRV6_SEGMENT_STR)
{
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	if (!no) {
		path_cli_change(vty, "./" SR_MODULE "srv6/sid", sid_str);
		if (verify)
			path_cli_change(vty, "./" SR_MODULE "srv6/verify", "true");
	}
	if (!no && (IN6_IS_ADDR_MULTICAST(&sid) || IN6_IS_ADDR_LINKLOCAL(&sid) ||
		    IN6_IS_ADDR_UNSPECIFIED(&sid)))
		vty_out(vty,
			"%% Warning: %s is no global unicast address, so no packet will reach it as a SID\n",
			sid_str);
	if (!no && block_str) {
		path_cli_change(vty, "./" SR_MODULE "srv6/structure/behavior",
				behavior_name ? path_cli_number(behavior_name) : behavior_str);
		path_cli_change(vty, "./" SR_MODULE "srv6/structure/block-length", block_str);
		path_cli_change(vty, "./" SR_MODULE "srv6/structure/node-length", node_str);
		path_cli_change(vty, "./" SR_MODULE "srv6/structure/function-length", function_str);
		path_cli_change(vty, "./" SR_MODULE "srv6/structure/argument-length", argument_str);
	}
	return nb_cli_apply_changes(vty, "./segment[index='%u']", (uint32_t)index);
}

/* frr-reload.py removes a segment by its whole line. */
DEFPY_YANG(no_stock_segment, no_stock_segment_cmd,
	   "no index (0-4294967295)$index <mpls|nai> LINE...",
	   NO_STR
	   "Index\n"
	   "Index Value\n"
	   "An MPLS label\n"
	   "A node or an adjacency\n"
	   "The rest of the segment\n")
{
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, "./segment[index='%u']", (uint32_t)index);
}

DEFPY_YANG(list_path_segment, list_path_segment_cmd,
	   "[no] path-segment ![<srv6-sid X:X::X:X$sid|mpls label (16-1048575)$label>]",
	   NO_STR
	   "Identify this list at its endpoint\n"
	   "An SRv6 path segment\n"
	   "Its SID\n"
	   "An SR-MPLS path segment\n"
	   "Its label\n"
	   "Label value\n")
{
	return path_cli_set(vty, "path-segment", no ? NULL : sid_str ? sid_str : label_str);
}

DEFPY_YANG_NOSH(remote_policy, remote_policy_cmd,
		"policy color (0-4294967295)$color endpoint <A.B.C.D|X:X::X:X>$endpoint headend A.B.C.D$headend",
		REMOTE_POLICY_STR)
{
	char xpath[XPATH_MAXLEN];
	int result;

	if (!color) {
		vty_out(vty, "%% A policy of color 0 cannot be announced\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintf(xpath, sizeof(xpath), REMOTE_XPATH, color_str, endpoint_str, headend_str);
	nb_cli_enqueue_change(vty, xpath, NB_OP_CREATE, NULL);
	result = nb_cli_apply_changes(vty, NULL);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(SR_POLICY_NODE, xpath);
	return result;
}

DEFPY_YANG(no_remote_policy, no_remote_policy_cmd,
	   "no policy color (0-4294967295)$color endpoint <A.B.C.D|X:X::X:X>$endpoint headend A.B.C.D$headend",
	   NO_STR
	   REMOTE_POLICY_STR)
{
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, REMOTE_XPATH, color_str, endpoint_str, headend_str);
}

DEFPY_YANG(policy_priority, policy_priority_cmd,
	   "[no] priority ![(0-255)$priority]",
	   NO_STR
	   "The order in which policies are selected for after a change\n"
	   "The lowest comes first; the default is 128\n")
{
	return path_cli_set(vty, "priority", no ? NULL : priority_str);
}

DEFPY_YANG(policy_srv6_binding_sid, policy_srv6_binding_sid_cmd,
	   "[no] binding-sid srv6 ![X:X::X:X$sid]",
	   NO_STR
	   "Segment Routing Policy Binding-SID\n"
	   "An SRv6 binding SID\n"
	   "A SID in a local locator\n")
{
	return path_cli_set(vty, "srv6-binding-sid", no ? NULL : sid_str);
}

DEFPY_YANG_NOSH(candidate_path, candidate_path_cmd,
		"candidate-path preference (0-4294967295)$preference name WORD$name <explicit|composite|per-flow>$type",
		CANDIDATE_PATH_STR)
{
	char xpath[XPATH_MAXLEN + 64];
	int result;

	snprintf(xpath, sizeof(xpath), "%s/candidate-path[preference='%u']", VTY_CURR_XPATH,
		 (uint32_t)preference);
	nb_cli_enqueue_change(vty, ".", NB_OP_CREATE, NULL);
	path_cli_change(vty, "./name", name);
	path_cli_change(vty, "./protocol-origin", "local");
	path_cli_change(vty, "./originator", "config");
	path_cli_change(vty, "./type", type);
	if (!strmatch(type, "explicit"))
		path_cli_change(vty, "./segment-list-name", NULL);
	result = nb_cli_apply_changes(vty, "%s", xpath);
	if (result != CMD_SUCCESS)
		return result;

	if (strmatch(type, "explicit"))
		VTY_PUSH_XPATH(SR_CANDIDATE_EXPLICIT_NODE, xpath);
	else if (strmatch(type, "composite"))
		VTY_PUSH_XPATH(SR_CANDIDATE_COMPOSITE_NODE, xpath);
	else
		VTY_PUSH_XPATH(SR_CANDIDATE_PER_FLOW_NODE, xpath);
	return CMD_SUCCESS;
}

DEFPY_YANG(no_candidate_path, no_candidate_path_cmd,
	   "no candidate-path preference (0-4294967295)$preference name WORD <explicit|composite|per-flow>",
	   NO_STR
	   CANDIDATE_PATH_STR)
{
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	return nb_cli_apply_changes(vty, "./candidate-path[preference='%u']", (uint32_t)preference);
}

DEFPY_YANG(path_distinguisher, path_distinguisher_cmd,
	   "[no] distinguisher ![(0-4294967295)$distinguisher]",
	   NO_STR
	   "The distinguisher of an announced path\n"
	   "It must differ among all paths of one color and endpoint\n")
{
	return path_cli_set(vty, "distinguisher", no ? NULL : distinguisher_str);
}

static bool list_exists(struct vty *vty, const char *name)
{
	if (!strchr(name, '\'') && yang_dnode_existsf(vty->candidate_config->dnode,
						      SRTE_XPATH "/segment-list[name='%s']", name))
		return true;
	vty_out(vty, "%% There is no segment list %s: define it first\n", name);
	return false;
}

/* In a file or a transaction, a later line may yet put it right. */
static bool commits_at_once(const struct vty *vty)
{
	return frr_get_cli_mode() == FRR_CLI_CLASSIC && !vty->pending_allowed;
}

bool path_cli_may_name_list(struct vty *vty, const char *name)
{
	return !commits_at_once(vty) || list_exists(vty, name);
}

static bool names_list(const struct lyd_node *path, const char *name)
{
	const char *only = yang_text(path, "segment-list-name");

	YANG_EACH (member, path, "segment-list") {
		const char *reverse = yang_text(member, "reverse");

		if (strmatch(yang_text(member, "name"), name) ||
		    (reverse && strmatch(reverse, name)))
			return true;
	}
	return only && strmatch(only, name);
}

bool path_cli_may_remove_list(struct vty *vty, const char *name)
{
	if (!commits_at_once(vty))
		return true;
	for (const struct lyd_node *policy = lyd_child(path_config_srte()); policy;
	     policy = policy->next) {
		YANG_EACH (path, policy, "candidate-path") {
			if (!names_list(path, name))
				continue;
			vty_out(vty, "%% Path %s of ", yang_text(path, "name"));
			if (path_config_is_template(policy))
				vty_out(vty, "on-demand color %s", yang_text(policy, "color"));
			else
				vty_out(vty, "policy color %s endpoint %s",
					yang_text(policy, "color"), yang_text(policy, "endpoint"));
			vty_out(vty, " uses segment list %s: remove that first\n", name);
			return false;
		}
	}
	return true;
}

DEFPY_YANG(path_segment_list, path_segment_list_cmd,
	   "[no] segment-list WORD$name [{weight (0-4294967295)$weight|reverse WORD$reverse}]",
	   NO_STR
	   "Spread flows over this list too\n"
	   "Name of the Segment List\n"
	   "Its part of the flows\n"
	   "Weight, 1 unless given\n"
	   "The way back from the endpoint\n"
	   "Name of the Segment List\n")
{
	const struct lyd_node *path = yang_dnode_get(vty->candidate_config->dnode, VTY_CURR_XPATH);
	const char *stock_name = yang_text(path, "segment-list-name");
	char xpath[XPATH_MAXLEN + 32];

	if (!no && (!list_exists(vty, name) || (reverse && !list_exists(vty, reverse))))
		return CMD_WARNING_CONFIG_FAILED;

	/* The one list of the stock form is written as a member too, and this replaces it. */
	if (stock_name && strmatch(stock_name, name)) {
		snprintf(xpath, sizeof(xpath), "%s/segment-list-name", VTY_CURR_XPATH);
		path_cli_change(vty, xpath, NULL);
	}
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		path_cli_change(vty, "./weight", weight_str);
		path_cli_change(vty, "./reverse", reverse);
	}
	return nb_cli_apply_changes(vty, "./" SR_MODULE "segment-list[name='%s']", name);
}

DEFPY_YANG(path_constituent, path_constituent_cmd,
	   "[no] constituent color (1-4294967295)$color [weight (0-4294967295)$weight]",
	   NO_STR
	   "Spread flows over this policy too\n"
	   "The policy of this color and the same endpoint\n"
	   "Color\n"
	   "Its part of the flows\n"
	   "Weight, 1 unless given\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		path_cli_change(vty, "./weight", weight_str);
	return nb_cli_apply_changes(vty, "./" SR_MODULE "constituent[color='%u']", (uint32_t)color);
}

DEFPY_YANG(path_class, path_class_cmd,
	   "[no] forwarding-class (0-7)$class ![color (1-4294967295)$color [drop-upon-invalid$drop]]",
	   NO_STR
	   "Where one class goes\n"
	   "Forwarding class\n"
	   "Into the policy of this color and the same endpoint\n"
	   "Color\n"
	   "While that policy is invalid, drop the class\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		path_cli_change(vty, "./color", color_str);
		path_cli_change(vty, "./drop-upon-invalid", drop ? "true" : NULL);
	}
	return nb_cli_apply_changes(vty, "./" SR_MODULE "forwarding-class[class='%u']",
				    (uint32_t)class);
}

DEFPY_YANG(path_default_action, path_default_action_cmd,
	   "[no] forwarding-class default ![action <igp|drop>$action]",
	   NO_STR
	   "Where one class goes\n"
	   "The classes without a constituent\n"
	   "What becomes of them\n"
	   "They go as they would unsteered\n"
	   "They are dropped\n")
{
	return path_cli_set(vty, "default-action", no ? NULL : action);
}

void path_sr_cli_init(void)
{
	SR_EACH (node, candidate_nodes, array_size(candidate_nodes)) {
		install_node(node);
		install_default(node->node);
	}

	install_element(SR_SEGMENT_LIST_NODE, &sr_shutdown_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &sr_description_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &no_sr_description_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &no_sr_description_bare_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &srv6_segment_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &no_stock_segment_cmd);
	install_element(SR_SEGMENT_LIST_NODE, &list_path_segment_cmd);

	install_element(SR_TRAFFIC_ENG_NODE, &remote_policy_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &no_remote_policy_cmd);
	install_element(SR_POLICY_NODE, &sr_shutdown_cmd);
	install_element(SR_POLICY_NODE, &sr_description_cmd);
	install_element(SR_POLICY_NODE, &no_sr_description_cmd);
	install_element(SR_POLICY_NODE, &no_sr_description_bare_cmd);
	install_element(SR_POLICY_NODE, &policy_priority_cmd);
	install_element(SR_POLICY_NODE, &policy_srv6_binding_sid_cmd);
	install_element(SR_POLICY_NODE, &candidate_path_cmd);
	install_element(SR_POLICY_NODE, &no_candidate_path_cmd);

	install_element(SR_CANDIDATE_DYN_NODE, &sr_shutdown_cmd);
	install_element(SR_CANDIDATE_EXPLICIT_NODE, &sr_shutdown_cmd);
	install_element(SR_CANDIDATE_EXPLICIT_NODE, &path_distinguisher_cmd);
	install_element(SR_CANDIDATE_EXPLICIT_NODE, &path_segment_list_cmd);
	install_element(SR_CANDIDATE_COMPOSITE_NODE, &sr_shutdown_cmd);
	install_element(SR_CANDIDATE_COMPOSITE_NODE, &path_distinguisher_cmd);
	install_element(SR_CANDIDATE_COMPOSITE_NODE, &path_constituent_cmd);
	install_element(SR_CANDIDATE_PER_FLOW_NODE, &sr_shutdown_cmd);
	install_element(SR_CANDIDATE_PER_FLOW_NODE, &path_distinguisher_cmd);
	install_element(SR_CANDIDATE_PER_FLOW_NODE, &path_class_cmd);
	install_element(SR_CANDIDATE_PER_FLOW_NODE, &path_default_action_cmd);

	nb_cli_batch_enable();
	path_sr_cli_options_init();
	path_sr_cli_classes_init();
}
