// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configuration, read from the YANG data tree.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/printfrr.h"

#include "pathd/channel/path_channel.h"
#include "pathd/policy/path_store.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"
#include "pathd/source/path_yang.h"

/* frr-pathd-sr-policy.yang has the same defaults. */
#define DEFAULT_MAX_DEPTH    2
#define DEFAULT_HOLD_SECONDS 60

DEFINE_HOOK(path_settings_changed, (const struct path_settings *former), (former));
DEFINE_HOOK(path_config_read, (bool shared_changed), (shared_changed));
DEFINE_HOOK(path_policy_configured, (const struct sr_policy_key *key), (key));
DEFINE_HOOK(path_config_applied, (const struct sr_policy_key *key, const struct lyd_node *node),
	    (key, node));

/* What is yet to be read; the first two are darrs. */
static struct sr_policy_key *changed_policies;
static char **changed_lists;
static bool settings_changed;
static struct event *t_read;

const struct lyd_node *path_config_srte(void)
{
	return yang_child(yang_sibling(lyd_first_sibling(running_config->dnode), "pathd"), "srte");
}

static void read_options(struct path_options *options, const struct lyd_node *parent)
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
	/* As a number, "disable" is 0. */
	READ(delay_interval_ms, yang_number, "delay-measurement-interval");
	READ(delay_bound_us, yang_number, "delay-bound");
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
	const char *interface = yang_text(node, "interface"), *vrf = yang_text(node, "vrf");

	rule->sequence = yang_number(node, "sequence", 0);
	if (vrf)
		strlcpy(rule->vrf, vrf, sizeof(rule->vrf));
	if (interface)
		strlcpy(rule->interface, interface, sizeof(rule->interface));
	read_prefix(&rule->source, node, "source");
	read_prefix(&rule->destination, node, "destination");
	rule->protocol = yang_number(node, "protocol", 0);
	rule->source_ports = read_ports(node, "source-port");
	rule->destination_ports = read_ports(node, "destination-port");
	rule->has_dscp = yang_child(node, "dscp") != NULL;
	rule->dscp = yang_number(node, "dscp", 0);
	rule->has_dot1p = yang_child(node, "dot1p") != NULL;
	rule->dot1p = yang_number(node, "dot1p", 0);
	rule->forwarding_class = yang_number(node, "forwarding-class", 0);
}

static void read_steering(struct sr_settings *settings, const struct lyd_node *global)
{
	const struct lyd_node *map = yang_child(global, "forwarding-class-map");
	const struct lyd_node *kernel = yang_child(global, "kernel");
	const struct lyd_node **rules = yang_sorted(map, "rule", "sequence");

	sr_settings_default(settings);
	YANG_EACH (entry, map, "dscp")
		settings->dscp_class[yang_number(entry, "value", 0)] =
			yang_number(entry, "forwarding-class", 0);
	/* To zebra, a range of DSCPs is a rule for each. */
	SR_EACH (node, rules, darr_len(rules)) {
		struct sr_class_rule rule = {};

		read_rule(&rule, *node);
		for (uint8_t last = yang_number(*node, "last-dscp", rule.dscp); rule.dscp <= last;
		     rule.dscp++)
			darr_push(settings->rules, rule);
	}
	darr_free(rules);
	settings->operator_mark = yang_flag(map, "operator-mark", false);
	settings->hide_core = yang_flag(global, "hide-core", false);

	settings->mark_shift = yang_number(kernel, "mark-bit", settings->mark_shift);
	settings->table_base = yang_number(kernel, "table-base", settings->table_base);
	settings->rule_priority = yang_number(kernel, "rule-priority", settings->rule_priority);
	if (yang_child(kernel, "forward-hooks"))
		settings->forward_hooks = yang_flag(kernel, "forward-hooks", false)
						  ? SR_FORWARD_HOOKS_ON
						  : SR_FORWARD_HOOKS_OFF;
	read_prefix(&settings->ipv6_range, kernel, "ipv6-range");
	read_prefix(&settings->ipv4_range, kernel, "ipv4-range");

	YANG_EACH (sid, global, "local-path-segment")
		darr_push(settings->local_path_segments, yang_sid(lyd_get_value(sid)));
}

static void read_settings(const struct lyd_node *srte)
{
	const struct lyd_node *global = yang_child(srte, "sr-policy");
	struct path_settings former = path_settings;

	path_settings = (struct path_settings){
		.max_depth = yang_number(global, "composite-max-depth", DEFAULT_MAX_DEPTH),
		.prefer_installed = yang_flag(global, "prefer-installed", false),
		.resolve_via_default = yang_flag(global, "resolve-via-default", false),
		.stamp_reflector = yang_flag(global, "stamp-reflector", false),
		.hold_seconds = yang_number(global, "hold-time", DEFAULT_HOLD_SECONDS),
	};
	read_options(&path_settings.options, global);
	read_steering(&path_settings.steering, global);
	hook_call(path_settings_changed, &former);
	sr_settings_free(&former.steering);
	path_store_touch_all();
}

void path_config_attributes(struct path_attributes *attributes, const struct lyd_node *node)
{
	const char *name = yang_text(node, "name");

	read_options(&attributes->options, node);
	strlcpy(attributes->name, name ? name : "", sizeof(attributes->name));
	attributes->binding_sids[0] = yang_sid(yang_text(node, "binding-sid"));
	attributes->binding_sids[1] = yang_sid(yang_text(node, "srv6-binding-sid"));
	attributes->shutdown = yang_flag(node, "shutdown", false);
	attributes->has_priority = yang_child(node, "priority") != NULL;
	attributes->priority = yang_number(node, "priority", SR_DEFAULT_PRIORITY);
}

bool path_config_is_template(const struct lyd_node *node)
{
	return node && strmatch(node->schema->name, "on-demand");
}

void path_config_apply(const struct sr_policy_key *key, const struct lyd_node *node)
{
	struct path_attributes attributes = { .options = path_settings.options };
	struct path_policy *policy;

	path_config_attributes(&attributes, node);
	attributes.on_demand = path_config_is_template(node);
	path_store_configure(key, node ? &attributes : NULL);
	policy = path_store_find(key);
	if (!policy)
		return;

	path_store_mark(policy, PATH_ORIGIN_CONFIG, false);
	YANG_EACH (entry, node, "candidate-path") {
		struct sr_path *path = path_config_path(entry);
		struct path_offer offer = { *key, PATH_ORIGIN_CONFIG,
					    PATH_DISCRIMINATOR(path->preference) };

		if (yang_flag(entry, "shutdown", false))
			offer.withheld = SR_REASON_SHUTDOWN;
		path_store_set(&offer, path);
	}
	path_store_sweep(policy, PATH_ORIGIN_CONFIG);
	hook_call(path_config_applied, key, node);
}

static struct sr_policy_key key_of(const struct lyd_node *policy)
{
	return (struct sr_policy_key){ yang_number(policy, "color", 0),
				       yang_address(policy, "endpoint") };
}

static int key_cmp(const void *a, const void *b)
{
	return sr_policy_key_cmp(a, b);
}

static int name_cmp(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

static bool names_changed_list(const struct lyd_node *node, const char *leaf)
{
	const char *name = yang_text(node, leaf);

	return name &&
	       bsearch(&name, changed_lists, darr_len(changed_lists), sizeof(name), name_cmp);
}

static bool uses_changed_list(const struct lyd_node *policy)
{
	YANG_EACH (path, policy, "candidate-path") {
		if (names_changed_list(path, "segment-list-name"))
			return true;
		YANG_EACH (member, path, "segment-list")
			if (names_changed_list(member, "name") ||
			    names_changed_list(member, "reverse"))
				return true;
	}
	return false;
}

const struct lyd_node *path_config_policy(const struct sr_policy_key *key)
{
	const struct lyd_node *srte = path_config_srte();
	char path[XPATH_MAXLEN];
	struct lyd_node *node;

	snprintfrr(path, sizeof(path), "policy[color='%u'][endpoint='%pIA']", key->color,
		   &key->endpoint);
	return srte && lyd_find_path(srte, path, false, &node) == LY_SUCCESS ? node : NULL;
}

static void read_event(struct event *event)
{
	const struct lyd_node *srte = path_config_srte();

	if (settings_changed)
		read_settings(srte);
	hook_call(path_config_read, settings_changed || changed_lists);
	if (changed_lists)
		qsort(changed_lists, darr_len(changed_lists), sizeof(char *), name_cmp);
	if (settings_changed || changed_lists)
		YANG_EACH (policy, srte, "policy")
			if (settings_changed || uses_changed_list(policy))
				darr_push(changed_policies, key_of(policy));

	if (changed_policies)
		qsort(changed_policies, darr_len(changed_policies), sizeof(*changed_policies),
		      key_cmp);
	SR_EACH (key, changed_policies, darr_len(changed_policies)) {
		if (key != changed_policies && !key_cmp(key - 1, key))
			continue;
		path_config_apply(key, path_config_policy(key));
		hook_call(path_policy_configured, key);
	}
	darr_free(changed_policies);
	darr_free_free(changed_lists);
	settings_changed = false;
}

void path_config_changed(void)
{
	event_add_event(master, read_event, NULL, 0, &t_read);
}

void path_config_settings_changed(void)
{
	settings_changed = true;
	event_add_event(master, read_event, NULL, 0, &t_read);
}

void path_config_policy_changed(const struct lyd_node *policy)
{
	darr_push(changed_policies, key_of(policy));
	event_add_event(master, read_event, NULL, 0, &t_read);
}

void path_config_list_changed(const struct lyd_node *list)
{
	darr_push(changed_lists, darr_strdup(yang_text(list, "name")));
	event_add_event(master, read_event, NULL, 0, &t_read);
}

bool path_config_idle(void)
{
	return !t_read;
}

void path_config_init(void)
{
	read_settings(NULL);
}

void path_config_fini(void)
{
	event_cancel(&t_read);
	darr_free(changed_policies);
	darr_free_free(changed_lists);
	sr_settings_free(&path_settings.steering);
}
