// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the configured templates of on-demand policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/plist.h"

#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"
#include "pathd/source/path_template.h"
#include "pathd/source/path_yang.h"

/* frr-pathd-sr-policy.yang has the same defaults. */
#define DEFAULT_MAXIMUM		  10000
#define DEFAULT_HOLD_DOWN_SECONDS 20

struct path_templates path_templates;

static int color_cmp(const void *color, const void *template)
{
	return numcmp(*(const uint32_t *)color, ((const struct path_template *)template)->color);
}

const struct path_template *path_template_find(uint32_t color)
{
	const struct path_template *all = path_templates.all;

	return all ? bsearch(&color, all, darr_len(all), sizeof(*all), color_cmp) : NULL;
}

const struct lyd_node *path_template_node(const struct path_template *template)
{
	const struct lyd_node *srte = path_config_srte();
	char path[XPATH_MAXLEN];
	struct lyd_node *node;

	snprintf(path, sizeof(path), SR_MODULE "on-demand[color='%u']", template->color);
	return srte && lyd_find_path(srte, path, false, &node) == LY_SUCCESS ? node : NULL;
}

/* As elsewhere in FRR, a list that does not exist permits nothing. */
bool path_template_permits(const struct path_template *template, const struct ipaddr *endpoint)
{
	struct prefix host = { .family = ipaddr_family(endpoint),
			       .prefixlen = 8 * IPADDRSZ(endpoint) };

	if (!template->prefix_list)
		return true;
	memcpy(&host.u.prefix, &endpoint->ip, IPADDRSZ(endpoint));
	return prefix_list_apply(prefix_list_lookup(family2afi(host.family), template->prefix_list),
				 &host) == PREFIX_PERMIT;
}

static void read_template(struct path_template *template, const struct lyd_node *node)
{
	const char *prefix_list = yang_text(node, "prefix-list");

	template->color = yang_number(node, "color", 0);
	if (prefix_list)
		template->prefix_list = XSTRDUP(MTYPE_PATH_MODULE, prefix_list);
	lyd_print_mem(&template->text, node, LYD_JSON, LYD_PRINT_SHRINK);
	YANG_EACH (path, node, "candidate-path") {
		YANG_EACH (constituent, path, "constituent")
			darr_push(template->children, yang_number(constituent, "color", 0));
		YANG_EACH (constituent, path, "forwarding-class")
			darr_push(template->children, yang_number(constituent, "color", 0));
	}
}

bool path_templates_read(bool anew)
{
	const struct lyd_node *srte = path_config_srte();
	const struct lyd_node *limits = yang_child(srte, "on-demand-limits");
	const struct lyd_node **nodes = yang_sorted(srte, "on-demand", "color");
	struct path_templates now = {
		.maximum = yang_number(limits, "maximum", DEFAULT_MAXIMUM),
		.hold_down_seconds = yang_number(limits, "hold-down", DEFAULT_HOLD_DOWN_SECONDS),
	};
	bool changed = darr_len(nodes) != darr_len(path_templates.all) ||
		       now.maximum != path_templates.maximum ||
		       now.hold_down_seconds != path_templates.hold_down_seconds;
	static uint32_t last_version;

	SR_EACH (node, nodes, darr_len(nodes)) {
		struct path_template *template = darr_appendz(now.all);
		const struct path_template *former;
		bool same;

		read_template(template, *node);
		former = path_template_find(template->color);
		same = !anew && former && former->text && template->text &&
		       strmatch(former->text, template->text);
		template->version = same ? former->version : ++last_version;
		changed |= !same;
	}
	darr_free(nodes);
	path_templates_fini();
	path_templates = now;
	return changed;
}

void path_templates_fini(void)
{
	SR_EACH (template, path_templates.all, darr_len(path_templates.all)) {
		darr_free(template->children);
		XFREE(MTYPE_PATH_MODULE, template->prefix_list);
		free(template->text);
	}
	darr_free(path_templates.all);
}
