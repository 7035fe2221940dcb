// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for all policies, and the options that one policy can override.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"

#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_yang.h"

#include "pathd/northbound/path_sr_cli_options_clippy.c"

#define DISABLE_STR	 "Off, also where it is on for all policies\n"
#define BINDING_SID_STR	 "Segment Routing Policy Binding-SID\n"
#define LIVENESS_STR	 "Probe every segment list, with bfdd\n"
#define PATH_SEGMENT_STR "Path segments\n"
#define KERNEL_STR	 "What steering uses in the kernel\n"

static int set_switch(struct vty *vty, const char *path, const char *no, const char *disable)
{
	return path_cli_set(vty, path, no ? NULL : disable ? "false" : "true");
}

DEFPY_YANG(encapsulation, encapsulation_cmd,
	   "[no] encapsulation-behavior ![<full|reduced>$mode]",
	   NO_STR
	   "How SRv6 packets are encapsulated\n"
	   "H.Encaps: every SID is in the SRH\n"
	   "H.Encaps.Red: the first SID is only the destination\n")
{
	return path_cli_set(vty, "options/encapsulation", no ? NULL : mode);
}

DEFPY_YANG(compression, compression_cmd,
	   "[no] compression ![<next-csid|none>$mode]",
	   NO_STR
	   "Compress SRv6 segment lists\n"
	   "Pack SIDs that have the NEXT-CSID flavor\n"
	   "Leave lists as they are\n")
{
	return path_cli_set(vty, "options/compression", no ? NULL : mode);
}

DEFPY_YANG(explicit_null, explicit_null_cmd,
	   "[no] explicit-null ![<ipv4|ipv6|both|none>$mode]",
	   NO_STR
	   "Push an explicit null label below an SR-MPLS list\n"
	   "On IPv4 packets\n"
	   "On IPv6 packets\n"
	   "On both\n"
	   "On neither\n")
{
	return path_cli_set(vty, "options/explicit-null", no ? NULL : mode);
}

DEFPY_YANG(insert_path_segment, insert_path_segment_cmd,
	   "[no] path-segment insert [disable$disable]",
	   NO_STR
	   PATH_SEGMENT_STR
	   "Put each list's path segment on its packets\n"
	   DISABLE_STR)
{
	return set_switch(vty, "options/insert-path-segment", no, disable);
}

DEFPY_YANG(switches, switches_cmd,
	   "[no] <counters|standby-protection|drop-upon-invalid>$name [disable$disable]",
	   NO_STR
	   "Count packets and bytes per class and segment list\n"
	   "Have zebra hold the next path ready, and change over by itself\n"
	   "Drop steered traffic while no path is valid\n"
	   DISABLE_STR)
{
	char path[64];

	snprintf(path, sizeof(path), "options/%s", name);
	return set_switch(vty, path, no, disable);
}

DEFPY_YANG(specified_only, specified_only_cmd,
	   "[no] binding-sid specified-only [disable$disable]",
	   NO_STR
	   BINDING_SID_STR
	   "A path without an available, specified binding SID is invalid\n"
	   DISABLE_STR)
{
	return set_switch(vty, "options/specified-binding-sid-only", no, disable);
}

DEFPY_YANG(dynamic_binding_sid, dynamic_binding_sid_cmd,
	   "[no] binding-sid dynamic ![<srv6|mpls|disable>$plane]",
	   NO_STR
	   BINDING_SID_STR
	   "Allocate one for a policy that has none\n"
	   "From a local locator\n"
	   "From the dynamic labels\n"
	   DISABLE_STR)
{
	return path_cli_set(vty, "options/dynamic-binding-sid", no ? NULL : plane);
}

DEFPY_YANG(liveness, liveness_cmd,
	   "[no] liveness ![<disable$disable|<echo$echo|sbfd remote-discriminator (1-4294967295)$discriminator> [{interval (10-60000)$interval|multiplier (1-255)$multiplier}]>]",
	   NO_STR
	   LIVENESS_STR
	   DISABLE_STR
	   "Probes come back by themselves, over the reverse list if there is one\n"
	   "An S-BFD reflector at the endpoint answers\n"
	   "The reflector's discriminator\n"
	   "Discriminator\n"
	   "The time between probes\n"
	   "Milliseconds, 300 unless given\n"
	   "So many intervals without an answer take a list down\n"
	   "Multiplier, 3 unless given\n")
{
	const char *base = vty->node == SR_TRAFFIC_ENG_NODE ? SRTE_XPATH "/" SR_MODULE "sr-policy/"
							    : "./" SR_MODULE;

	if (no || (vty->node == SR_POLICY_NODE && strstr(VTY_CURR_XPATH, "remote-policy[")))
		return path_cli_set(vty, "options/liveness", NULL);

	path_cli_change(vty, "./mode", disable ? "disable" : echo ? "echo" : "sbfd");
	path_cli_change(vty, "./remote-discriminator", discriminator_str);
	path_cli_change(vty, "./interval", interval_str);
	path_cli_change(vty, "./multiplier", multiplier_str);
	return nb_cli_apply_changes(vty, "%soptions/liveness", base);
}

DEFPY_YANG(minimum_lists, minimum_lists_cmd,
	   "[no] liveness minimum-lists ![(1-256)$count]",
	   NO_STR
	   LIVENESS_STR
	   "A path that has fewer live lists is invalid\n"
	   "Lists\n")
{
	return path_cli_set(vty, "options/minimum-live-lists", no ? NULL : count_str);
}

DEFPY_YANG(revert_delay, revert_delay_cmd,
	   "[no] liveness revert-delay ![(0-3600000)$delay]",
	   NO_STR
	   LIVENESS_STR
	   "How long a list that was down must be live before it is used\n"
	   "Milliseconds\n")
{
	return path_cli_set(vty, "options/revert-delay", no ? NULL : delay_str);
}

DEFPY_YANG(max_depth, max_depth_cmd,
	   "[no] composite max-depth ![(1-8)$depth]",
	   NO_STR
	   "Composite paths\n"
	   "How many may lie above one another, the parent included\n"
	   "Depth, 2 by default\n")
{
	return path_cli_set(vty, "composite-max-depth", no ? NULL : depth_str);
}

DEFPY_YANG(prefer_installed, prefer_installed_cmd,
	   "[no] selection prefer-installed",
	   NO_STR
	   "The choice of the active path\n"
	   "Among paths of one preference and origin, keep the installed one\n")
{
	return set_switch(vty, "prefer-installed", no, NULL);
}

DEFPY_YANG(resolve_via_default, resolve_via_default_cmd,
	   "[no] first-sid resolve-via-default",
	   NO_STR
	   "The first SID of a list\n"
	   "It may resolve over a default route\n")
{
	return set_switch(vty, "resolve-via-default", no, NULL);
}

DEFPY_YANG(hide_core, hide_core_cmd,
	   "[no] traceroute hide-core",
	   NO_STR
	   "What a host's traceroute through an SRv6 policy shows\n"
	   "No router between the headend and the endpoint\n")
{
	return set_switch(vty, "hide-core", no, NULL);
}

DEFPY_YANG(hold_time, hold_time_cmd,
	   "[no] restart hold-time ![(0-65535)$seconds]",
	   NO_STR
	   "Restarts of pathd\n"
	   "How long policies keep forwarding after pathd has died\n"
	   "Seconds, 60 by default\n")
{
	return path_cli_set(vty, "hold-time", no ? NULL : seconds_str);
}

DEFPY_YANG(local_path_segment, local_path_segment_cmd,
	   "[no] path-segment local <X:X::X:X$sid|(16-1048575)$label>",
	   NO_STR
	   PATH_SEGMENT_STR
	   "One that ends at this router, whose packets it counts\n"
	   "An SRv6 path segment\n"
	   "An SR-MPLS path segment\n")
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty,
				    SRTE_XPATH "/" SR_MODULE "sr-policy/local-path-segment[.='%s']",
				    sid_str ? sid_str : label_str);
}

DEFPY_YANG(kernel, kernel_cmd,
	   "[no] kernel <mark-bit$name ![(0-29)$number]|table-base$name ![(256-2147483632)$number]|rule-priority$name ![(1-997)$number]|ipv6-range$name ![X:X::X:X/M$range]|ipv4-range$name ![A.B.C.D/M$range]>",
	   NO_STR
	   KERNEL_STR
	   "The three bits of the packet mark that hold the class\n"
	   "The lowest bit, 24 by default\n"
	   "Nine routing tables\n"
	   "The first table, 7300 by default\n"
	   "Three rule priorities\n"
	   "The first priority, 900 by default\n"
	   "Private addresses for steering SIDs and tokens\n"
	   "At most /64, fd73:5250::/32 by default\n"
	   "Private addresses for tokens\n"
	   "At most /24, 240.0.0.0/8 by default\n")
{
	char path[64];

	snprintf(path, sizeof(path), "kernel/%s", name);
	return path_cli_set(vty, path, no ? NULL : number_str ? number_str : range_str);
}

DEFPY_YANG(forward_hooks, forward_hooks_cmd,
	   "[no] kernel forward-hooks [disable$disable]",
	   NO_STR
	   KERNEL_STR
	   "Steered packets pass the firewall's forward hooks; unset, they do if there is a firewall\n"
	   "They never do\n")
{
	return set_switch(vty, "kernel/forward-hooks", no, disable);
}

#define install_option(command)                                                                    \
	do {                                                                                       \
		install_element(SR_TRAFFIC_ENG_NODE, command);                                     \
		install_element(SR_POLICY_NODE, command);                                          \
	} while (0)

void path_sr_cli_options_init(void)
{
	install_option(&encapsulation_cmd);
	install_option(&compression_cmd);
	install_option(&explicit_null_cmd);
	install_option(&insert_path_segment_cmd);
	install_option(&switches_cmd);
	install_option(&specified_only_cmd);
	install_option(&dynamic_binding_sid_cmd);
	install_option(&liveness_cmd);
	install_option(&minimum_lists_cmd);
	install_option(&revert_delay_cmd);

	install_element(SR_TRAFFIC_ENG_NODE, &max_depth_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &prefer_installed_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &resolve_via_default_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &hide_core_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &hold_time_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &local_path_segment_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &kernel_cmd);
	install_element(SR_TRAFFIC_ENG_NODE, &forward_hooks_cmd);
}
