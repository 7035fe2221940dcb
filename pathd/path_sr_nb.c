// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: validation at commit, and what a commit sets in motion.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "pathd/pathd.h"
#include "pathd/path_config.h"
#include "pathd/path_originate.h"
#include "pathd/path_sr_cli.h"
#include "pathd/path_sr_nb.h"
#include "pathd/path_yang.h"

#define GLOBAL_XPATH SRTE_XPATH "/" SR_MODULE "sr-policy"

/* No node has a callback of its own: the entry around it is read again as a whole. */
const struct frr_yang_module_info frr_pathd_sr_policy_info = {
	.name = "frr-pathd-sr-policy",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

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

	YANG_EACH (rule, yang_child(global, "forwarding-class-map"), "rule") {
		if (!rule_objection(rule))
			continue;
		snprintf(error, size, "Rule %s can match no packet: %s",
			 yang_text(rule, "sequence"), rule_objection(rule));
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
	if (!validate_global(yang_child(args->dnode, "sr-policy"), args->errmsg,
			     args->errmsg_len) ||
	    !path_originate_validate(args->dnode, args->errmsg, args->errmsg_len))
		return NB_ERR_VALIDATION;
	return NB_OK;
}

static void srte_changed(struct nb_cb_apply_finish_args *args)
{
	path_originate_update();
}

static void global_changed(struct nb_cb_apply_finish_args *args)
{
	path_config_apply(lyd_parent(args->dnode));
}

static void policy_changed(struct nb_cb_apply_finish_args *args)
{
	struct srte_policy *policy = nb_running_get_entry(args->dnode, NULL, true);

	policy->sr.configured = true;
	SET_FLAG(policy->flags, F_POLICY_MODIFIED);
}

static void list_changed(struct nb_cb_apply_finish_args *args)
{
	struct srte_segment_list *list = nb_running_get_entry(args->dnode, NULL, true);

	SET_FLAG(list->flags, F_SEGMENT_LIST_MODIFIED);
}

void path_sr_nb_init(void)
{
	struct nb_node *global = nb_node_find(GLOBAL_XPATH), *srte = nb_node_find(SRTE_XPATH);

	UNSET_FLAG(global->flags, F_NB_NODE_IGNORE_CFG_CBS);
	global->cbs.apply_finish = global_changed;
	srte->cbs.pre_validate = srte_validate;
	srte->cbs.apply_finish = srte_changed;
	nb_node_find(SRTE_XPATH "/policy")->cbs.apply_finish = policy_changed;
	nb_node_find(SRTE_XPATH "/segment-list")->cbs.apply_finish = list_changed;
	path_sr_state_init();
}
