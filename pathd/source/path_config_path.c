// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a configured candidate path's contents.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_forwarding.h"

#include "pathd/pathd.h"
#include "pathd/source/path_config_path.h"
#include "pathd/source/path_yang.h"

struct sr_sid yang_sid(const char *text)
{
	struct in6_addr address;

	if (!text)
		return (struct sr_sid){};
	if (inet_pton(AF_INET6, text, &address) == 1)
		return sr_sid_of_address(&address);
	return sr_sid_of_label(strtoul(text, NULL, 10));
}

const struct lyd_node **yang_sorted(const struct lyd_node *parent, const char *list,
				    const char *key)
{
	const struct lyd_node **entries = NULL;

	/* They are mostly in order already. */
	YANG_EACH (entry, parent, list) {
		size_t at = darr_len(entries);

		darr_push(entries, entry);
		for (; at && yang_number(entries[at - 1], key, 0) > yang_number(entry, key, 0);
		     at--)
			entries[at] = entries[at - 1];
		entries[at] = entry;
	}
	return entries;
}

static struct sr_name *name_of(const char *text)
{
	return text ? sr_name_new(text, strlen(text)) : NULL;
}

/* A node or an adjacency, which is one of RFC 9256's types C to H. */
static void add_nai_segment(struct sr_list *list, const struct lyd_node *nai)
{
	struct ipaddr local = yang_address(nai, "local-address");
	bool interface = yang_child(nai, "local-interface"), ipv4 = IS_IPADDR_V4(&local);
	enum sr_segment_type type = ipv4 ? SR_SEGMENT_C : SR_SEGMENT_D;
	struct sr_segment *segment;

	if (interface)
		type = ipv4 ? SR_SEGMENT_E : SR_SEGMENT_G;
	else if (yang_child(nai, "remote-address"))
		type = ipv4 ? SR_SEGMENT_F : SR_SEGMENT_H;

	segment = sr_list_add_segment(list, type);
	segment->local = local;
	segment->prefix_length = yang_number(nai, "local-prefix-len", 0);
	segment->local_interface = yang_number(nai, "local-interface", 0);
	segment->has_algorithm = yang_child(nai, "algorithm") != NULL;
	segment->algorithm = yang_number(nai, "algorithm", 0);
	if (sr_segment_shapes[type].remote) {
		segment->remote = yang_address(nai, "remote-address");
		segment->remote.ipa_type = local.ipa_type;
	}
}

static void add_srv6_segment(struct sr_list *list, const struct lyd_node *srv6)
{
	struct sr_segment *segment = sr_list_add_segment(list, SR_SEGMENT_B);
	const struct lyd_node *structure = yang_child(srv6, "structure");

	segment->sid = yang_sid(yang_text(srv6, "sid"));
	segment->verify = yang_flag(srv6, "verify", false);
	segment->sid.has_structure = structure != NULL;
	segment->sid.structure = (struct sr_sid_structure){
		.behavior = yang_number(structure, "behavior", 0),
		.block = yang_number(structure, "block-length", 0),
		.node = yang_number(structure, "node-length", 0),
		.function = yang_number(structure, "function-length", 0),
		.argument = yang_number(structure, "argument-length", 0),
	};
}

static void add_segment(struct sr_list *list, const struct lyd_node *node)
{
	const char *label = yang_text(node, "sid-value");

	if (yang_child(node, "srv6"))
		add_srv6_segment(list, yang_child(node, "srv6"));
	else if (label)
		sr_list_add_segment(list, SR_SEGMENT_A)->sid = yang_sid(label);
	else if (yang_child(node, "nai"))
		add_nai_segment(list, yang_child(node, "nai"));
	else /* Nothing but an index: it never resolves, so the list is invalid and not cut. */
		sr_list_add_segment(list, SR_SEGMENT_C)->local.ipa_type = IPADDR_V4;
}

void path_config_list(struct sr_list *list, const struct lyd_node *srte, const char *name)
{
	const struct lyd_node **segments;
	struct lyd_node *node = NULL;
	char path[XPATH_MAXLEN];

	list->name = name_of(name);
	snprintf(path, sizeof(path), "segment-list[name='%s']", name);
	if (lyd_find_path(srte, path, false, &node) != LY_SUCCESS)
		return;

	segments = yang_sorted(node, "segment", "index");
	SR_EACH (segment, segments, darr_len(segments))
		add_segment(list, *segment);
	darr_free(segments);

	list->shutdown = yang_flag(node, "shutdown", false);
	list->path_segment.sid = yang_sid(yang_text(node, "path-segment"));
	list->path_segment.present = list->path_segment.sid.plane != SR_PLANE_NONE;
}

static void read_lists(struct sr_path *path, const struct lyd_node *node)
{
	const struct lyd_node *srte = lyd_parent(lyd_parent(node));
	const char *stock_name = yang_text(node, "segment-list-name");

	if (stock_name)
		path_config_list(sr_path_add_list(path), srte, stock_name);
	YANG_EACH (member, node, "segment-list") {
		const char *reverse = yang_text(member, "reverse");
		struct sr_list *list = sr_path_add_list(path);

		path_config_list(list, srte, yang_text(member, "name"));
		list->weight = yang_number(member, "weight", SR_DEFAULT_WEIGHT);
		if (reverse)
			path_config_list(sr_list_add_reverse(list), srte, reverse);
	}
}

static void read_constituents(struct sr_path *path, const struct lyd_node *node, const char *list)
{
	YANG_EACH (entry, node, list) {
		struct sr_constituent *constituent = sr_path_add_constituent(path);

		constituent->color = yang_number(entry, "color", 0);
		constituent->weight = yang_number(entry, "weight", SR_DEFAULT_WEIGHT);
		constituent->has_class = path->type == SR_PATH_PER_FLOW;
		constituent->forwarding_class = yang_number(entry, "class", 0);
		constituent->drop_upon_invalid = yang_flag(entry, "drop-upon-invalid", false);
	}
}

struct sr_path *path_config_path(const struct lyd_node *node)
{
	int type = yang_choice(node, "type", SRTE_CANDIDATE_TYPE_EXPLICIT);
	struct sr_path *path = sr_path_new();

	path->preference = yang_number(node, "preference", 0);
	path->name = name_of(yang_text(node, "name"));

	if (type == SRTE_CANDIDATE_TYPE_COMPOSITE) {
		path->type = SR_PATH_COMPOSITE;
		read_constituents(path, node, "constituent");
	} else if (type == SRTE_CANDIDATE_TYPE_PER_FLOW) {
		path->type = SR_PATH_PER_FLOW;
		path->default_drop = yang_choice(node, "default-action", SR_ACTION_IGP) ==
				     SR_ACTION_DROP;
		read_constituents(path, node, "forwarding-class");
	} else if (type == SRTE_CANDIDATE_TYPE_DYNAMIC) {
		path->type = SR_PATH_DYNAMIC;
	} else {
		read_lists(path, node);
	}
	return path;
}
