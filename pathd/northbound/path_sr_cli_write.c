// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: writes the configuration as commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/vty.h"

#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"
#include "pathd/northbound/path_sr_cli.h"
#include "pathd/source/path_yang.h"
#include "pathd/path_nb.h"

/* A command that sets one leaf. A boolean has no value, or "disable". */
struct line {
	const char *leaf, *command;
};

static const struct line global_lines[] = {
	{ "composite-max-depth", "composite max-depth" },
	{ "prefer-installed", "selection prefer-installed" },
	{ "resolve-via-default", "first-sid resolve-via-default" },
	{ "hide-core", "traceroute hide-core" },
	{ "hold-time", "restart hold-time" },
	{ "local-path-segment", "path-segment local" },
	{ "stamp-reflector", "stamp reflector" },
	{},
};

static const struct line kernel_lines[] = {
	{ "mark-bit", "kernel mark-bit" },
	{ "table-base", "kernel table-base" },
	{ "rule-priority", "kernel rule-priority" },
	{ "ipv6-range", "kernel ipv6-range" },
	{ "ipv4-range", "kernel ipv4-range" },
	{ "forward-hooks", "kernel forward-hooks" },
	{},
};

static const struct line option_lines[] = {
	{ "encapsulation", "encapsulation-behavior" },
	{ "compression", "compression" },
	{ "explicit-null", "explicit-null" },
	{ "insert-path-segment", "path-segment insert" },
	{ "counters", "counters" },
	{ "standby-protection", "standby-protection" },
	{ "drop-upon-invalid", "drop-upon-invalid" },
	{ "specified-binding-sid-only", "binding-sid specified-only" },
	{ "dynamic-binding-sid", "binding-sid dynamic" },
	{ "minimum-live-lists", "liveness minimum-lists" },
	{ "revert-delay", "liveness revert-delay" },
	{ "delay-bound", "delay-bound" },
	{},
};

/* Of a list, a policy or a path: each has those that apply to it. */
static const struct line entry_lines[] = {
	{ "shutdown", "shutdown" },
	{ "priority", "priority" },
	{ "srv6-binding-sid", "binding-sid srv6" },
	{ "distinguisher", "distinguisher" },
	{},
};

/* A value that was configured counts, also where it is the default. */
static const char *given(const struct lyd_node *parent, const char *name)
{
	const struct lyd_node *leaf = yang_child(parent, name);

	return leaf && !CHECK_FLAG(leaf->flags, LYD_DEFAULT) ? lyd_get_value(leaf) : NULL;
}

static void write_lines(struct vty *vty, int indent, const struct lyd_node *parent,
			const struct line *lines)
{
	for (const struct line *line = lines; line->leaf; line++) {
		YANG_EACH (leaf, parent, line->leaf) {
			const char *value = lyd_get_value(leaf);

			if (CHECK_FLAG(leaf->flags, LYD_DEFAULT) ||
			    (strmatch(value, "false") && lyd_is_default(leaf)))
				continue;
			vty_out(vty, "%*s%s", indent, "", line->command);
			if (!strmatch(value, "true"))
				vty_out(vty, " %s", strmatch(value, "false") ? "disable" : value);
			vty_out(vty, "\n");
		}
	}
}

static void write_word(struct vty *vty, const struct lyd_node *parent, const char *leaf)
{
	if (given(parent, leaf))
		vty_out(vty, " %s %s", leaf, given(parent, leaf));
}

static void write_options(struct vty *vty, int indent, const struct lyd_node *parent)
{
	const struct lyd_node *options = yang_child(parent, "options");
	const struct lyd_node *liveness = yang_child(options, "liveness");
	const char *interval = yang_text(options, "delay-measurement-interval");

	write_lines(vty, indent, options, option_lines);
	if (interval)
		vty_out(vty, "%*sdelay-measurement %s%s\n", indent, "",
			strmatch(interval, "disable") ? "" : "interval ", interval);
	if (!liveness)
		return;
	vty_out(vty, "%*sliveness %s", indent, "", yang_text(liveness, "mode"));
	write_word(vty, liveness, "remote-discriminator");
	write_word(vty, liveness, "interval");
	write_word(vty, liveness, "multiplier");
	vty_out(vty, "\n");
}

static void write_ports(struct vty *vty, const struct lyd_node *rule, const char *name)
{
	const struct lyd_node *ports = yang_child(rule, name);

	if (given(ports, "first"))
		vty_out(vty, " %s %s", name, given(ports, "first"));
	if (given(ports, "first") && given(ports, "last"))
		vty_out(vty, " %s", given(ports, "last"));
}

void path_cli_write_rule(struct vty *vty, const struct lyd_node *rule)
{
	uint32_t protocol = yang_number(rule, "protocol", 0);

	vty_out(vty, "   rule %s", yang_text(rule, "sequence"));
	write_word(vty, rule, "interface");
	write_word(vty, rule, "vrf");
	write_word(vty, rule, "dot1p");
	write_word(vty, rule, "source");
	write_word(vty, rule, "destination");
	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP)
		vty_out(vty, " protocol %s", protocol == IPPROTO_TCP ? "tcp" : "udp");
	else if (protocol == IPPROTO_SCTP)
		vty_out(vty, " protocol sctp");
	else
		write_word(vty, rule, "protocol");
	write_ports(vty, rule, "source-port");
	write_ports(vty, rule, "destination-port");
	write_word(vty, rule, "dscp");
	if (given(rule, "last-dscp"))
		vty_out(vty, " %s", given(rule, "last-dscp"));
	write_word(vty, rule, "forwarding-class");
	vty_out(vty, "\n");
}

static void write_class_map(struct vty *vty, const struct lyd_node *map)
{
	const struct lyd_node **rules = yang_sorted(map, "rule", "sequence");
	bool operator_mark = yang_flag(map, "operator-mark", false);

	if (!rules && !operator_mark && !yang_child(map, "dscp"))
		return;
	vty_out(vty, "  forwarding-class-map\n");
	if (operator_mark)
		vty_out(vty, "   operator-mark\n");
	SR_EACH (rule, rules, darr_len(rules))
		path_cli_write_rule(vty, *rule);
	darr_free(rules);
	YANG_EACH (entry, map, "dscp")
		vty_out(vty, "   dscp %s forwarding-class %s\n", yang_text(entry, "value"),
			yang_text(entry, "forwarding-class"));
	vty_out(vty, "  exit\n");
}

void path_cli_write_global(struct vty *vty)
{
	const struct lyd_node *global = yang_child(path_config_srte(), "sr-policy");

	write_lines(vty, 2, global, global_lines);
	write_lines(vty, 2, yang_child(global, "kernel"), kernel_lines);
	write_options(vty, 2, global);
	write_class_map(vty, yang_child(global, "forwarding-class-map"));
}

void path_cli_write_srv6(struct vty *vty, const struct lyd_node *segment)
{
	const struct lyd_node *srv6 = yang_child(segment, "srv6");
	const struct lyd_node *structure = yang_child(srv6, "structure");

	if (srv6)
		vty_out(vty, " srv6-sid %s", yang_text(srv6, "sid"));
	if (structure)
		vty_out(vty, " behavior %s structure %s %s %s %s", yang_text(structure, "behavior"),
			yang_text(structure, "block-length"), yang_text(structure, "node-length"),
			yang_text(structure, "function-length"),
			yang_text(structure, "argument-length"));
	if (yang_flag(srv6, "verify", false))
		vty_out(vty, " verify");
}

static void write_description(struct vty *vty, const struct lyd_node *entry)
{
	if (given(entry, "description"))
		vty_out(vty, "   description %s\n", given(entry, "description"));
}

void path_cli_write_list(struct vty *vty, const struct lyd_node *list)
{
	const char *path_segment = yang_text(list, "path-segment");

	write_description(vty, list);
	if (path_segment)
		vty_out(vty, "   path-segment %s %s\n",
			strchr(path_segment, ':') ? "srv6-sid" : "mpls label", path_segment);
	write_lines(vty, 3, list, entry_lines);
}

void path_cli_write_policy(struct vty *vty, const struct lyd_node *policy)
{
	write_description(vty, policy);
	write_lines(vty, 3, policy, entry_lines);
	write_options(vty, 3, policy);
}

static void write_contents(struct vty *vty, const struct lyd_node *path)
{
	if (yang_text(path, "segment-list-name"))
		vty_out(vty, "    segment-list %s\n", yang_text(path, "segment-list-name"));
	YANG_EACH (list, path, "segment-list") {
		vty_out(vty, "    segment-list %s", yang_text(list, "name"));
		write_word(vty, list, "weight");
		write_word(vty, list, "reverse");
		vty_out(vty, "\n");
	}
	YANG_EACH (constituent, path, "constituent") {
		vty_out(vty, "    constituent color %s", yang_text(constituent, "color"));
		write_word(vty, constituent, "weight");
		vty_out(vty, "\n");
	}
	YANG_EACH (entry, path, "forwarding-class")
		vty_out(vty, "    forwarding-class %s color %s%s\n", yang_text(entry, "class"),
			yang_text(entry, "color"),
			yang_flag(entry, "drop-upon-invalid", false) ? " drop-upon-invalid" : "");
	if (given(path, "default-action"))
		vty_out(vty, "    forwarding-class default action %s\n",
			given(path, "default-action"));
}

static bool is_one_line(const struct lyd_node *path)
{
	return yang_child(path, "segment-list-name") && !yang_child(path, "segment-list") &&
	       !yang_child(path, "distinguisher") && !yang_flag(path, "shutdown", false);
}

bool path_cli_write_path(struct vty *vty, const struct lyd_node *path)
{
	const char *type = yang_dnode_get_string(path, "type");

	if (strmatch(type, "dynamic") || is_one_line(path))
		return false;
	vty_out(vty, "   candidate-path preference %s name %s %s\n",
		yang_dnode_get_string(path, "preference"), yang_dnode_get_string(path, "name"),
		type);
	write_lines(vty, 4, path, entry_lines);
	write_contents(vty, path);
	vty_out(vty, "   exit\n");
	return true;
}

void path_cli_write_dynamic(struct vty *vty, const struct lyd_node *path)
{
	static const struct line computation_lines[] = {
		{ "local", "compute local" },
		{ "optimize", "optimize" },
		{ "exclude-node", "exclude node" },
		{},
	};

	write_lines(vty, 4, path, entry_lines);
	write_lines(vty, 4, yang_child(path, "computation"), computation_lines);
}

/* The body of a policy that frr-pathd does not have. */
static void write_whole_policy(struct vty *vty, const struct lyd_node *policy)
{
	static const struct line lines[] = {
		{ "name", "name" },
		{ "binding-sid", "binding-sid" },
		{ "prefix-list", "restrict prefix-list" },
		{},
	};

	path_cli_write_policy(vty, policy);
	/* Not by write_lines(), to which the name "true" is a switch. */
	for (const struct line *line = lines; line->leaf; line++)
		if (given(policy, line->leaf))
			vty_out(vty, "   %s %s\n", line->command, given(policy, line->leaf));
	YANG_EACH (path, policy, "candidate-path") {
		cli_show_srte_policy_candidate_path(vty, path, false);
		cli_show_srte_policy_candidate_path_end(vty, path);
	}
	vty_out(vty, "  exit\n");
}

void path_cli_write_remote(struct vty *vty)
{
	static const struct line limit_lines[] = {
		{ "maximum", "on-demand maximum" },
		{ "hold-down", "on-demand hold-down" },
		{},
	};

	YANG_EACH (policy, path_config_srte(), "remote-policy") {
		vty_out(vty, "  policy color %s endpoint %s headend %s\n",
			yang_text(policy, "color"), yang_text(policy, "endpoint"),
			yang_text(policy, "headend"));
		write_whole_policy(vty, policy);
	}
	write_lines(vty, 2, yang_child(path_config_srte(), "on-demand-limits"), limit_lines);
	YANG_EACH (template, path_config_srte(), "on-demand") {
		vty_out(vty, "  on-demand color %s\n", yang_text(template, "color"));
		write_whole_policy(vty, template);
	}
}
