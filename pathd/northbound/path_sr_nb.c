// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: validation at commit, and what a commit sets in motion.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/northbound.h"

#include "pathd/path_nb.h"
#include "pathd/northbound/path_sr_nb.h"
#include "pathd/output/path_originate.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_pce_demand.h"
#include "pathd/source/path_yang.h"

#define RULES_MAX    1024
#define GLOBAL_XPATH SRTE_XPATH "/" SR_MODULE "sr-policy"

static bool names_own_color(const struct lyd_node *path, const char *list, uint32_t color)
{
	YANG_EACH (constituent, path, list)
		if (yang_number(constituent, "color", 0) == color)
			return true;
	return false;
}

static bool validate_policy(const struct lyd_node *policy, char *error, size_t size)
{
	uint32_t color = yang_number(policy, "color", 0);

	YANG_EACH (path, policy, "candidate-path") {
		if (!names_own_color(path, "constituent", color) &&
		    !names_own_color(path, "forwarding-class", color))
			continue;
		snprintf(error, size,
			 "Path %s of policy color %u has its own color as a constituent",
			 yang_text(path, "name"), color);
		return false;
	}
	return true;
}

static bool is_ipv6(const char *prefix)
{
	return strchr(prefix, ':');
}

static bool ports_reversed(const struct lyd_node *ports)
{
	return yang_number(ports, "first", 0) > yang_number(ports, "last", UINT16_MAX);
}

static const char *rule_objection(const struct lyd_node *rule)
{
	const char *source = yang_text(rule, "source"),
		   *destination = yang_text(rule, "destination");
	const struct lyd_node *from = yang_child(rule, "source-port");
	const struct lyd_node *to = yang_child(rule, "destination-port");
	uint32_t protocol = yang_number(rule, "protocol", 0);

	if (source && destination && is_ipv6(source) != is_ipv6(destination))
		return "its source and destination are of different families";
	if ((yang_child(from, "first") || yang_child(to, "first")) && protocol != IPPROTO_TCP &&
	    protocol != IPPROTO_UDP && protocol != IPPROTO_SCTP)
		return "ports need protocol tcp, udp or sctp";
	if (yang_number(rule, "dscp", 0) > yang_number(rule, "last-dscp", UINT8_MAX))
		return "its range of DSCPs ends before it starts";
	if (ports_reversed(from) || ports_reversed(to))
		return "a port range ends before it starts";
	return NULL;
}

static bool validate_range(const struct lyd_node *kernel, const char *leaf, unsigned int shortest,
			   unsigned int longest, char *error, size_t size)
{
	const char *text = yang_text(kernel, leaf);
	struct prefix range;

	if (!text ||
	    (str2prefix(text, &range) && range.prefixlen >= shortest && range.prefixlen <= longest))
		return true;
	snprintf(error, size, "The %s %s must be from /%u to /%u", leaf, text, shortest, longest);
	return false;
}

static bool validate_global(const struct lyd_node *global, char *error, size_t size)
{
	const struct lyd_node *kernel = yang_child(global, "kernel");
	size_t rules = 0;

	YANG_EACH (rule, yang_child(global, "forwarding-class-map"), "rule") {
		uint32_t dscp = yang_number(rule, "dscp", 0);

		rules += 1 + yang_number(rule, "last-dscp", dscp) - dscp;
		if (!rule_objection(rule))
			continue;
		snprintf(error, size, "Rule %s can match no packet: %s",
			 yang_text(rule, "sequence"), rule_objection(rule));
		return false;
	}
	if (rules > RULES_MAX) {
		snprintf(error, size,
			 "There can be at most %d rules, and each DSCP of a range counts",
			 RULES_MAX);
		return false;
	}
	return validate_range(kernel, "ipv6-range", 8, 64, error, size) &&
	       validate_range(kernel, "ipv4-range", 4, 24, error, size);
}

static int srte_validate(struct nb_cb_pre_validate_args *args)
{
	YANG_EACH (policy, args->dnode, "policy")
		if (!validate_policy(policy, args->errmsg, args->errmsg_len))
			return NB_ERR_VALIDATION;
	YANG_EACH (policy, args->dnode, "on-demand")
		if (!validate_policy(policy, args->errmsg, args->errmsg_len))
			return NB_ERR_VALIDATION;
	if (!validate_global(yang_child(args->dnode, "sr-policy"), args->errmsg,
			     args->errmsg_len) ||
	    !path_originate_validate(args->dnode, args->errmsg, args->errmsg_len))
		return NB_ERR_VALIDATION;
	return NB_OK;
}

static void srte_changed(struct nb_cb_apply_finish_args *args)
{
	path_originate_update();
	path_config_changed();
}

static void global_changed(struct nb_cb_apply_finish_args *args)
{
	path_config_settings_changed();
}

static void policy_changed(struct nb_cb_apply_finish_args *args)
{
	path_config_policy_changed(args->dnode);
}

/* The LSP database has room for one policy of a key. */
static int policy_create(struct nb_cb_create_args *args)
{
	const struct sr_policy_key key = { yang_number(args->dnode, "color", 0),
					   yang_address(args->dnode, "endpoint") };

	if (args->event == NB_EV_APPLY)
		path_pce_demand_follow(&key, NULL);
	return pathd_srte_policy_create(args);
}

static int policy_destroy(struct nb_cb_destroy_args *args)
{
	if (args->event == NB_EV_APPLY)
		path_config_policy_changed(args->dnode);
	return pathd_srte_policy_destroy(args);
}

static void list_changed(struct nb_cb_apply_finish_args *args)
{
	path_config_list_changed(args->dnode);
}

void path_sr_nb_init(void)
{
	struct nb_node *global = nb_node_find(GLOBAL_XPATH), *srte = nb_node_find(SRTE_XPATH);

	UNSET_FLAG(global->flags, F_NB_NODE_IGNORE_CFG_CBS);
	global->cbs.apply_finish = global_changed;
	srte->cbs.pre_validate = srte_validate;
	srte->cbs.apply_finish = srte_changed;
	nb_node_find(SRTE_XPATH "/policy")->cbs.apply_finish = policy_changed;
	nb_node_find(SRTE_XPATH "/policy")->cbs.create = policy_create;
	nb_node_find(SRTE_XPATH "/policy")->cbs.destroy = policy_destroy;
	nb_node_find(SRTE_XPATH "/segment-list")->cbs.apply_finish = list_changed;
	path_sr_state_init();
}
