// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configuration, read from the YANG data tree.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/printfrr.h"

#include "pathd/pathd.h"
#include "pathd/path_bgp.h"
#include "pathd/path_config.h"
#include "pathd/path_config_path.h"
#include "pathd/path_install.h"
#include "pathd/path_reach.h"
#include "pathd/path_yang.h"

/* frr-pathd-sr-policy.yang has the same defaults. */
#define DEFAULT_MAX_DEPTH    2
#define DEFAULT_HOLD_SECONDS 60

struct path_config path_config;

const struct lyd_node *path_config_srte(void)
{
	return yang_child(yang_sibling(lyd_first_sibling(running_config->dnode), "pathd"), "srte");
}

void path_config_read_options(struct path_options *options, const struct lyd_node *parent)
{
	const struct lyd_node *node = yang_child(parent, "options");
	const struct lyd_node *liveness = yang_child(node, "liveness");

#define READ(field, reader, leaf) (options->field = reader(node, leaf, options->field))
	READ(reduced, yang_choice, "encapsulation");
	READ(compress, yang_choice, "compression");
	READ(enlp, yang_choice, "explicit-null");
	READ(insert_path_segment, yang_flag, "insert-path-segment");
	READ(counters, yang_flag, "counters");
	READ(standby_protection, yang_flag, "standby-protection");
	READ(drop_upon_invalid, yang_flag, "drop-upon-invalid");
	READ(specified_binding_sid_only, yang_flag, "specified-binding-sid-only");
	READ(dynamic_binding_sid, yang_choice, "dynamic-binding-sid");
	READ(minimum_live_lists, yang_number, "minimum-live-lists");
	READ(revert_delay_ms, yang_number, "revert-delay");
#undef READ

	if (liveness) {
		options->liveness.mode = yang_choice(liveness, "mode", SR_PROBE_OFF);
		options->liveness.interval_ms = yang_number(liveness, "interval", 0);
		options->liveness.multiplier = yang_number(liveness, "multiplier", 0);
		options->liveness.discriminator = yang_number(liveness, "remote-discriminator", 0);
	}
}

static void read_prefix(struct prefix *prefix, const struct lyd_node *parent, const char *name)
{
	const char *text = yang_text(parent, name);

	if (text && str2prefix(text, prefix))
		apply_mask(prefix);
}

static struct sr_port_range read_ports(const struct lyd_node *rule, const char *name)
{
	const struct lyd_node *ports = yang_child(rule, name);
	uint16_t first = yang_number(ports, "first", 0);

	return (struct sr_port_range){ first, yang_number(ports, "last", first) };
}

static void read_rule(struct sr_class_rule *rule, const struct lyd_node *node)
{
	const char *interface = yang_text(node, "interface");

	if (interface)
		strlcpy(rule->interface, interface, sizeof(rule->interface));
	read_prefix(&rule->source, node, "source");
	read_prefix(&rule->destination, node, "destination");
	rule->protocol = yang_number(node, "protocol", 0);
	rule->source_ports = read_ports(node, "source-port");
	rule->destination_ports = read_ports(node, "destination-port");
	rule->has_dscp = yang_child(node, "dscp") != NULL;
	rule->dscp = yang_number(node, "dscp", 0);
	rule->forwarding_class = yang_number(node, "forwarding-class", 0);
}

static void read_settings(struct sr_settings *settings, const struct lyd_node *global)
{
	const struct lyd_node *map = yang_child(global, "forwarding-class-map");
	const struct lyd_node *kernel = yang_child(global, "kernel");
	const struct lyd_node **rules = yang_sorted(map, "rule", "sequence");

	sr_settings_default(settings);
	YANG_EACH (entry, map, "dscp")
		settings->dscp_class[yang_number(entry, "value", 0)] =
			yang_number(entry, "forwarding-class", 0);
	SR_EACH (rule, rules, darr_len(rules))
		read_rule(darr_appendz(settings->rules), *rule);
	darr_free(rules);
	settings->operator_mark = yang_flag(map, "operator-mark", false);

	settings->mark_shift = yang_number(kernel, "mark-bit", settings->mark_shift);
	settings->table_base = yang_number(kernel, "table-base", settings->table_base);
	settings->rule_priority = yang_number(kernel, "rule-priority", settings->rule_priority);
	read_prefix(&settings->ipv6_range, kernel, "ipv6-range");
	read_prefix(&settings->ipv4_range, kernel, "ipv4-range");

	YANG_EACH (sid, global, "local-path-segment")
		darr_push(settings->local_path_segments, yang_sid(lyd_get_value(sid)));
}

static void apply_settings(const struct lyd_node *global)
{
	struct sr_writer before = {}, after = {};

	sr_put_settings(&before, &path_config.settings);
	sr_settings_free(&path_config.settings);
	read_settings(&path_config.settings, global);
	sr_put_settings(&after, &path_config.settings);

	if (before.length != after.length || memcmp(before.data, after.data, after.length) != 0)
		path_install_settings();
	sr_writer_free(&before);
	sr_writer_free(&after);
}

void path_config_apply(const struct lyd_node *srte)
{
	const struct lyd_node *global = yang_child(srte, "sr-policy");
	struct path_rules *rules = &path_graph.rules;

	memset(&path_config.options, 0, sizeof(path_config.options));
	path_config_read_options(&path_config.options, global);
	rules->max_depth = yang_number(global, "composite-max-depth", DEFAULT_MAX_DEPTH);
	rules->prefer_installed = yang_flag(global, "prefer-installed", false);
	apply_settings(global);

	if (path_config.resolve_via_default != yang_flag(global, "resolve-via-default", false)) {
		path_config.resolve_via_default = !path_config.resolve_via_default;
		path_reach_replay();
	}
	path_config.hold_seconds = yang_number(global, "hold-time", DEFAULT_HOLD_SECONDS);
	path_install_hold(path_config.hold_seconds);
	path_bgp_hold(path_config.hold_seconds);
	path_rebuild_all();
}

void path_config_forget(struct srte_policy *policy)
{
	if (policy->sr.config)
		darr_free(policy->sr.config->lists);
	XFREE(MTYPE_PATH_MODULE, policy->sr.config);
	policy->sr.node.shutdown = false;
}

/* Stock pathd looks up the labels of "nai" segments itself, by prefixes of any length. */
static void take_stock_labels(struct sr_list *list, struct srte_segment_list *stock)
{
	struct srte_segment_entry *entry;
	size_t i = 0;

	if (CHECK_FLAG(stock->flags, F_SEGMENT_LIST_SID_CONFLICT))
		return;
	RB_FOREACH (entry, srte_segment_entry_head, &stock->segments) {
		if (i < list->segment_count && !list->segments[i].sid.plane && entry->sid_value &&
		    entry->sid_value <= MPLS_LABEL_MAX)
			list->segments[i].sid = sr_sid_of_label(entry->sid_value);
		i++;
	}
}

static void note_list(struct path_policy_config *config, struct sr_list *list)
{
	char name[sizeof(((struct srte_segment_list *)NULL)->name) + 1];
	struct srte_segment_list *stock;

	snprintf(name, sizeof(name), "%.*s", list->name->length, list->name->bytes);
	stock = srte_segment_list_find(name);
	if (!stock)
		return;
	take_stock_labels(list, stock);
	darr_push(config->lists, stock);
}

/* The list that a PCE has computed. */
static void add_computed_list(struct sr_path *path, struct srte_segment_list *stock)
{
	struct srte_segment_entry *entry;
	struct sr_list *list;

	if (!stock || CHECK_FLAG(stock->flags, F_SEGMENT_LIST_SID_CONFLICT))
		return;
	list = sr_path_add_list(path);
	RB_FOREACH (entry, srte_segment_entry_head, &stock->segments)
		sr_list_add_segment(list, SR_SEGMENT_A)->sid =
			sr_sid_of_label(entry->sid_value & MPLS_LABEL_VALUE_MASK);
}

static void load_configured(struct srte_policy *policy, const struct lyd_node *node)
{
	struct srte_candidate *candidate;
	struct sr_path *path;

	candidate = srte_candidate_find(policy, yang_number(node, "preference", 0));
	if (!candidate || candidate->sr.choice.origin != PATH_ORIGIN_CONFIG)
		return;

	path = path_config_path(node);
	SR_EACH (list, path->lists, path->list_count) {
		note_list(policy->sr.config, list);
		if (list->reverse)
			note_list(policy->sr.config, list->reverse);
	}
	if (path->type == SR_PATH_DYNAMIC)
		add_computed_list(path, candidate->lsp->segment_list);
	candidate->sr.shutdown = yang_flag(node, "shutdown", false);
	path_candidate_set(&candidate->sr, path);
}

/* pathd names a PCE by its address and port. */
static struct sr_originator pce_originator(const char *name)
{
	char text[sizeof(((struct srte_candidate *)NULL)->originator)];
	struct ipaddr address = {};
	char *port;

	strlcpy(text, name, sizeof(text));
	port = strrchr(text, ':');
	if (port)
		*port = '\0';
	str2ipaddr(text, &address);
	return sr_originator_of(0, &address);
}

static void load_initiated(struct srte_candidate *candidate)
{
	struct sr_path *path = sr_path_new();

	path->type = SR_PATH_DYNAMIC;
	path->preference = candidate->preference;
	path->name = sr_name_new(candidate->name, strlen(candidate->name));
	add_computed_list(path, candidate->lsp->segment_list);
	candidate->sr.choice.originator = pce_originator(candidate->originator);
	path_candidate_set(&candidate->sr, path);
}

static const struct lyd_node *policy_node(const struct srte_policy *policy)
{
	const struct lyd_node *srte = path_config_srte();
	char path[XPATH_MAXLEN];
	struct lyd_node *node;

	snprintfrr(path, sizeof(path), "policy[color='%u'][endpoint='%pIA']", policy->color,
		   &policy->endpoint);
	return srte && lyd_find_path(srte, path, false, &node) == LY_SUCCESS ? node : NULL;
}

void path_config_load(struct srte_policy *policy)
{
	const struct lyd_node *node = policy->sr.configured ? policy_node(policy) : NULL;
	struct path_policy_config *config;
	struct srte_candidate *candidate;

	policy->sr.config_changed = false;
	path_config_forget(policy);
	RB_FOREACH (candidate, srte_candidate_head, &policy->candidate_paths)
		if (candidate->sr.choice.origin == PATH_ORIGIN_PCEP)
			load_initiated(candidate);
	if (!node)
		return;

	config = policy->sr.config = XCALLOC(MTYPE_PATH_MODULE, sizeof(*config));
	config->options = path_config.options;
	path_config_read_options(&config->options, node);
	config->srv6_binding_sid = yang_sid(yang_text(node, "srv6-binding-sid"));
	config->has_priority = yang_child(node, "priority") != NULL;
	config->priority = yang_number(node, "priority", SR_DEFAULT_PRIORITY);
	policy->sr.node.shutdown = yang_flag(node, "shutdown", false);
	YANG_EACH (path, node, "candidate-path")
		load_configured(policy, path);
}

void path_config_init(void)
{
	path_graph.rules.max_depth = DEFAULT_MAX_DEPTH;
	path_config.hold_seconds = DEFAULT_HOLD_SECONDS;
	sr_settings_default(&path_config.settings);
}

void path_config_fini(void)
{
	sr_settings_free(&path_config.settings);
}
