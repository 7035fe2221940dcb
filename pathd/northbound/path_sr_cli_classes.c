// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands of the classifier.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/sr_policy_settings.h"
#include "lib/vrf.h"

#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_sr_cli_classes_clippy.c"

#define MAP_XPATH SRTE_XPATH "/" SR_MODULE "sr-policy/forwarding-class-map"

#define MAP_STR "Classify packets for per-flow policies\n"
#define CLASS_STR                                                                                  \
	"The class of these packets\n"                                                             \
	"Forwarding class\n"
#define DSCP_STR                                                                                   \
	"DSCP\n"                                                                                   \
	"Its name, such as ef, af41 or cs6\n"
#define PORTS_STR                                                                                  \
	"The port, or the first of a range\n"                                                      \
	"The last of the range\n"

/* The container has no data while it is empty, so the node has no XPath to stand on. */
static struct cmd_node class_map_node = {
	.name = "srte forwarding-class-map",
	.node = SR_CLASS_MAP_NODE,
	.parent_node = SR_TRAFFIC_ENG_NODE,
	.prompt = "%s(config-sr-te-class-map)# ",
	.no_xpath = true,
};

DEFPY_YANG_NOSH(class_map, class_map_cmd,
		"forwarding-class-map",
		MAP_STR)
{
	vty->node = SR_CLASS_MAP_NODE;
	return CMD_SUCCESS;
}

DEFPY_YANG(no_class_map, no_class_map_cmd,
	   "no forwarding-class-map",
	   NO_STR
	   MAP_STR)
{
	return path_cli_set(vty, "forwarding-class-map", NULL);
}

DEFPY_YANG(class_dscp, class_dscp_cmd,
	   "[no] dscp <(0-63)$dscp|DSCP$name> ![forwarding-class (0-7)$class]",
	   NO_STR
	   "Packets of one DSCP that match no rule\n"
	   DSCP_STR
	   CLASS_STR)
{
	const char *value = name ? path_cli_dscp(vty, name) : dscp_str;

	if (!value)
		return CMD_WARNING_CONFIG_FAILED;
	if (no)
		nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	else
		path_cli_change(vty, "./forwarding-class", class_str);
	return nb_cli_apply_changes(vty, MAP_XPATH "/dscp[value='%s']", value);
}

DEFPY_YANG(operator_mark, operator_mark_cmd,
	   "[no] operator-mark",
	   NO_STR
	   "Your own firewall sets the class bits of the packet mark\n")
{
	path_cli_change(vty, MAP_XPATH "/operator-mark", no ? NULL : "true");
	return nb_cli_apply_changes(vty, NULL);
}

static void change_if_given(struct vty *vty, const char *path, const char *value)
{
	if (value)
		path_cli_change(vty, path, value);
}

/* It may yet come, as at boot, so neither is an error. */
static void check_interface(struct vty *vty, const char *name)
{
	if (!if_nametoindex(name))
		vty_out(vty, "%% Warning: there is no interface %s now\n", name);
	else if (vrf_lookup_by_name(name))
		vty_out(vty,
			"%% Warning: %s is a VRF, not the interface that a packet arrives on: use \"vrf %s\"\n",
			name, name);
}

DEFPY_YANG(class_rule, class_rule_cmd,
	   "[no] rule (1-65535)$sequence ![{interface IFNAME$interface|vrf NAME$vrf|dot1p (0-7)$dot1p|source <A.B.C.D/M|X:X::X:X/M>$source|destination <A.B.C.D/M|X:X::X:X/M>$destination|protocol <<icmp|icmpv6|tcp|udp|sctp>$transport|(1-255)$protocol>|source-port (1-65535)$from_first [(1-65535)$from_last]|destination-port (1-65535)$to_first [(1-65535)$to_last]|dscp <(0-63)$dscp [(0-63)$last_dscp]|DSCP$dscp_name>} forwarding-class (0-7)$class]",
	   NO_STR
	   "Packets that match all that is given\n"
	   "The matching rule of the lowest number counts\n"
	   "From this interface\n"
	   "Interface name\n"
	   "From any interface of this VRF\n"
	   "VRF name\n"
	   "From a VLAN interface, with this 802.1p priority\n"
	   "Priority\n"
	   "From these addresses\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n"
	   "To these addresses\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n"
	   "Of this transport protocol\n"
	   "ICMP\n"
	   "ICMPv6\n"
	   "TCP\n"
	   "UDP\n"
	   "SCTP\n"
	   "Protocol number\n"
	   "From these ports\n"
	   PORTS_STR
	   "To these ports\n"
	   PORTS_STR
	   "Of these DSCPs\n"
	   "The DSCP, or the first of a range\n"
	   "The last of the range\n"
	   "A DSCP's name, such as ef, af41 or cs6\n"
	   CLASS_STR)
{
	const char *first_dscp = dscp_name ? path_cli_dscp(vty, dscp_name) : dscp_str;

	if (dscp_name && !first_dscp)
		return CMD_WARNING_CONFIG_FAILED;
	/* An edit that fails is skipped, and the rule would match more than was asked. */
	if (!no && interface && !sr_interface_name_is_safe(interface)) {
		vty_out(vty, "%% An interface name has at most 15 letters, digits and ._@+-\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (!no && vrf && !sr_interface_name_is_safe(vrf)) {
		vty_out(vty, "%% A VRF's name has at most 15 letters, digits and ._@+-\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (!no && interface)
		check_interface(vty, interface);
	if (!no && vrf && !vrf_lookup_by_name(vrf))
		vty_out(vty, "%% Warning: there is no VRF %s now\n", vrf);
	nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
	if (!no) {
		path_cli_change(vty, "./forwarding-class", class_str);
		change_if_given(vty, "./interface", interface);
		change_if_given(vty, "./vrf", vrf);
		change_if_given(vty, "./dot1p", dot1p_str);
		change_if_given(vty, "./source", source_str);
		change_if_given(vty, "./destination", destination_str);
		change_if_given(vty, "./protocol",
				transport ? path_cli_number(transport) : protocol_str);
		change_if_given(vty, "./source-port/first", from_first_str);
		change_if_given(vty, "./source-port/last", from_last_str);
		change_if_given(vty, "./destination-port/first", to_first_str);
		change_if_given(vty, "./destination-port/last", to_last_str);
		change_if_given(vty, "./dscp", first_dscp);
		change_if_given(vty, "./last-dscp", last_dscp_str);
	}
	return nb_cli_apply_changes(vty, MAP_XPATH "/rule[sequence='%u']", (uint32_t)sequence);
}

void path_sr_cli_classes_init(void)
{
	install_node(&class_map_node);
	install_default(SR_CLASS_MAP_NODE);

	install_element(SR_TRAFFIC_ENG_NODE, &class_map_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &no_class_map_cmd);
	install_element(SR_CLASS_MAP_NODE, &class_dscp_cmd);
	install_element(SR_CLASS_MAP_NODE, &class_rule_cmd);
	install_element(SR_CLASS_MAP_NODE, &operator_mark_cmd);
}
