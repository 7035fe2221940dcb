// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: routes and errors as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/vty_walk.h"

#include "bgpd/srte/cli/bgp_sr_show.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_community.h"
#include "bgpd/bgp_ecommunity.h"
#include "bgpd/bgp_lcommunity.h"
#include "bgpd/srte/cli/bgp_sr_show_report.h"
#include "bgpd/srte/rib/bgp_sr_receive.h"

static const struct {
	const char *name, *text;
} uses[BGP_SR_USABILITIES] = {
	[BGP_SR_USABLE] = { "usable", "usable" },
	[BGP_SR_OURS] = { "originated", "originated here" },
	[BGP_SR_REPORT] = { "report", "state report" },
	[BGP_SR_OTHER_HEADEND] = { "other-headend", "for another headend" },
	[BGP_SR_UNKNOWN_SUB_TLV] = { "unknown-sub-tlv", "has an unknown sub-TLV" },
};

static struct ipaddr next_hop(const struct attr *attr)
{
	struct ipaddr address = { .ipa_type = IPADDR_V4, .ipaddr_v4 = attr->mp_nexthop_global_in };

	if (attr->mp_nexthop_len >= BGP_ATTR_NHLEN_IPV6_GLOBAL) {
		address.ipa_type = IPADDR_V6;
		address.ipaddr_v6 = attr->mp_nexthop_global;
	}
	return address;
}

static const char *peer_name(const struct bgp_path_info *path)
{
	return path->peer == path->peer->bgp->peer_self ? "local" : path->peer->host;
}

/* One of BGP's own attributes, in the detailed view: to the JSON object, or else as a line. */
static void PRINTFRR(5, 6) put_field(struct vty *vty, json_object *json, const char *key,
				     const char *label, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = vasprintfrr(MTYPE_TMP, format, args);
	va_end(args);
	if (json)
		json_object_string_add(json, key, text);
	else if (*text)
		vty_out(vty, "    %s: %s\n", label, text);
	XFREE(MTYPE_TMP, text);
}

static void put_attributes(struct vty *vty, json_object *json, const struct bgp_path_info *path)
{
	struct attr *attr = path->attr;
	struct ipaddr address = next_hop(attr);
	const struct cluster_list *cluster = bgp_attr_get_cluster(attr);
	json_object *clusters = json && cluster ? sr_json_array(json, "clusterList") : NULL;
	char uptime[BGP_UPTIME_LEN];

	put_field(vty, json, "nextHop", "Next hop", "%pIA", &address);
	put_field(vty, json, "asPath", "AS path", "%s", aspath_print(attr->aspath));
	if (json)
		json_object_int_add(json, "localPreference", attr->local_pref);
	else
		vty_out(vty, "    Local preference: %u\n", attr->local_pref);
	if (bgp_attr_get_community(attr))
		put_field(vty, json, "communities", "Communities", "%s",
			  community_str(bgp_attr_get_community(attr), false, true));
	if (bgp_attr_get_ecommunity(attr))
		put_field(vty, json, "extendedCommunities", "Extended communities", "%s",
			  ecommunity_str(bgp_attr_get_ecommunity(attr)));
	if (bgp_attr_get_lcommunity(attr))
		put_field(vty, json, "largeCommunities", "Large communities", "%s",
			  lcommunity_str(bgp_attr_get_lcommunity(attr), false, true));
	for (size_t i = 0; cluster && i < cluster->length / sizeof(struct in_addr); i++)
		if (json)
			json_array_string_addf(clusters, "%pI4", &cluster->list[i]);
		else
			vty_out(vty, "    Cluster: %pI4\n", &cluster->list[i]);
	put_field(vty, json, "age", "Age", "%s",
		  peer_uptime(path->uptime, uptime, sizeof(uptime), false, NULL));
}

static void path_json(json_object *json, const struct bgp_path_info *path,
		      const struct sr_path *contents, const struct sr_verdict *verdict, bool detail)
{
	enum bgp_sr_usability use = bgp_sr_usability(path);
	struct ipaddr address;
	struct sr_originator originator = bgp_sr_originator(path, &address);
	json_object *targets;
	uint32_t position = 0;
	struct in_addr target;

	bgp_sr_nlri_json(json, bgp_dest_get_prefix(path->net));
	json_object_string_add(json, "peerId", peer_name(path));
	if (path->addpath_rx_id)
		json_object_int_add(json, "addpathRxId", path->addpath_rx_id);
	json_object_boolean_add(json, "valid", CHECK_FLAG(path->flags, BGP_PATH_VALID));
	json_object_boolean_add(json, "bestpath", CHECK_FLAG(path->flags, BGP_PATH_SELECTED));
	json_object_boolean_add(json, "stale", bgp_sr_path_stale(path));
	json_object_boolean_add(json, "usable", use == BGP_SR_USABLE);
	if (use != BGP_SR_USABLE)
		json_object_string_add(json, "unusableReason", uses[use].name);
	if (verdict->unknown)
		json_object_int_add(json, "unknownSubTlv", verdict->unknown_type);
	json_object_int_add(json, "originatorAs", originator.asn);
	json_object_string_addf(json, "originator", "%pIA", &address);
	targets = sr_json_array(json, "routeTargets");
	while (bgp_sr_next_route_target(path->attr, &position, &target))
		json_array_string_addf(targets, "%pI4", &target);

	if (detail) {
		put_attributes(NULL, json, path);
		bgp_sr_contents_json(json, contents);
		json_object_string_addf(json, "tunnelEncapsulation", "%*pHXn",
					path->tunnel_encap->length, path->tunnel_encap->bytes);
		return;
	}
	if (contents->name)
		json_object_string_addf(json, "name", "%pSRN", contents->name);
	json_object_string_add(json, "type", sr_path_type_name(contents->type));
	json_object_int_add(json, "preference", contents->preference);
}

static void path_line(struct vty *vty, const struct bgp_path_info *path,
		      const struct sr_path *contents)
{
	vty_out(vty, "%c%c %-34pFX %-16s %-9s %10u  %s", bgp_sr_path_stale(path) ? 'S' : ' ',
		CHECK_FLAG(path->flags, BGP_PATH_SELECTED) ? '>' : ' ',
		bgp_dest_get_prefix(path->net), peer_name(path), sr_path_type_name(contents->type),
		contents->preference, uses[bgp_sr_usability(path)].text);
	if (contents->name)
		vty_out(vty, ", name %pSRN", contents->name);
	vty_out(vty, "\n");
}

static void path_detail(struct vty *vty, const struct bgp_path_info *path,
			const struct sr_path *contents, const struct sr_verdict *verdict)
{
	struct ipaddr address;
	struct sr_originator originator = bgp_sr_originator(path, &address);

	vty_out(vty, "  From %s%s%s, %s\n", peer_name(path),
		CHECK_FLAG(path->flags, BGP_PATH_SELECTED) ? ", best" : "",
		bgp_sr_path_stale(path) ? ", stale" : "", uses[bgp_sr_usability(path)].text);
	if (path->addpath_rx_id)
		vty_out(vty, "    Path identifier: %u\n", path->addpath_rx_id);
	vty_out(vty, "    Originator: AS %u, %pIA\n", originator.asn, &address);
	put_attributes(vty, NULL, path);
	if (verdict->unknown)
		vty_out(vty, "    Unknown sub-TLV: type %u\n", verdict->unknown_type);

	vty_out(vty, "    Candidate path: %s, preference %u", sr_path_type_name(contents->type),
		contents->preference);
	if (contents->name)
		vty_out(vty, ", name %pSRN", contents->name);
	vty_out(vty, "\n");
	bgp_sr_contents_show(vty, 6, contents);
}

/* Returns the number of paths shown. */
static unsigned long show_route(struct vty *vty, struct bgp_dest *dest, bool detail, bool json,
				bool first)
{
	struct sr_nlri nlri = bgp_sr_nlri(bgp_dest_get_prefix(dest));
	json_object *paths = NULL;
	unsigned long count = 0;

	BGP_SR_EACH_PATH (dest, path) {
		struct sr_verdict verdict;
		struct sr_path *contents = bgp_sr_contents(path, &verdict);

		if (!contents)
			continue;
		if (json && !count)
			paths = json_object_new_array();
		else if (detail && !count)
			vty_out(vty, "Color %u, endpoint %pIA, distinguisher %u\n", nlri.key.color,
				&nlri.key.endpoint, nlri.distinguisher);

		if (json)
			path_json(sr_json_element(paths), path, contents, &verdict, detail);
		else if (detail)
			path_detail(vty, path, contents, &verdict);
		else
			path_line(vty, path, contents);
		sr_path_free(&contents);
		count++;
	}
	if (paths)
		sr_json_stream(vty, bgp_dest_get_prefix(dest), paths, first);
	return count;
}

static bool show_next_route(struct vty *vty, void *state)
{
	struct bgp_sr_view *view = state;
	struct bgp_dest *dest = bgp_sr_view_next(view);

	if (!dest) {
		vty_out(vty,
			view->json ? "\n},\"totalRoutes\":%lu,\"totalPaths\":%lu}\n"
				   : "\nDisplayed %lu routes and %lu total paths\n",
			view->routes, view->paths);
		return false;
	}
	if (!view->color || bgp_sr_nlri(&view->last).key.color == view->color) {
		unsigned long count = show_route(vty, dest, view->detail, view->json,
						 !view->routes);

		view->routes += count > 0;
		view->paths += count;
	}
	bgp_dest_unlock_node(dest);
	return true;
}

int bgp_sr_show_routes(struct vty *vty, struct bgp *bgp, afi_t afi, uint32_t color, uint16_t flags)
{
	struct bgp_sr_view view = bgp_sr_view(bgp, afi, CHECK_FLAG(flags, BGP_SHOW_OPT_JSON));

	view.color = color;
	view.detail = CHECK_FLAG(flags, BGP_SHOW_OPT_ROUTES_DETAIL | BGP_SHOW_OPT_JSON_DETAIL);
	if (view.json) {
		vty_out(vty, "{\"routerId\":\"%pI4\",\"localAS\":%u,\"routes\":{", &bgp->router_id,
			bgp->as);
	} else if (!view.detail) {
		vty_out(vty, "Local router ID is %pI4, local AS %s\n", &bgp->router_id,
			bgp->as_pretty);
		vty_out(vty, "Status codes: S stale, > best\n\n");
		vty_out(vty, "   %-34s %-16s %-9s %10s  %s\n", "[Distinguisher][Color][Endpoint]",
			"From", "Type", "Preference", "Status");
	}
	return vty_walk(CHECK_FLAG(flags, BGP_SHOW_OPT_NESTED) ? NULL : bm->master, vty,
			show_next_route, &view, sizeof(view));
}

static bool needs_ip_prefix(enum bgp_show_type type)
{
	return type == bgp_show_type_prefix_list || type == bgp_show_type_access_list ||
	       type == bgp_show_type_cidr_only || type == bgp_show_type_prefix_longer ||
	       type == bgp_show_type_rpki;
}

bool bgp_sr_show(struct vty *vty, struct bgp *bgp, afi_t afi, enum bgp_show_type type,
		 uint16_t flags, int *result)
{
	bool json = CHECK_FLAG(flags, BGP_SHOW_OPT_JSON);

	/* Among other families, the output must have their form. */
	if (CHECK_FLAG(flags, BGP_SHOW_OPT_AFI_ALL | BGP_SHOW_OPT_AFI_IP | BGP_SHOW_OPT_AFI_IP6))
		return false;
	if (needs_ip_prefix(type)) {
		vty_out(vty,
			json ? "{}\n" : "%% A route of this family has no IP prefix to match\n");
		*result = CMD_WARNING;
		return true;
	}
	if (type != bgp_show_type_normal && type != bgp_show_type_detail)
		return false;
	if (type == bgp_show_type_detail)
		SET_FLAG(flags, BGP_SHOW_OPT_ROUTES_DETAIL);
	*result = bgp_sr_show_routes(vty, bgp, afi, 0, flags);
	return true;
}

static void counters_json(json_object *json, struct peer *peer, afi_t afi)
{
	const struct bgp_sr_peer *state = peer->sr_policy[afi];
	json_object *faults;

	json_object_int_add(json, "compositePaths", state->composites);
	json_object_int_add(json, "maximumComposite",
			    bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_COMPOSITE));
	json_object_int_add(json, "maximumConstituents",
			    bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_CONSTITUENTS));
	json_object_boolean_add(json, "familyDisabled", state->disabled);
	faults = sr_json_object(json, "withdrawn");
	for (int i = 0; i < SR_FAULTS; i++)
		if (state->faults[i].total)
			json_object_int_add(faults, sr_faults[i].name,
					    (int64_t)state->faults[i].total);
}

static void counters_show(struct vty *vty, struct peer *peer, afi_t afi)
{
	const struct bgp_sr_peer *state = peer->sr_policy[afi];

	vty_out(vty, "Neighbor %s: %u of at most %u composite paths, of at most %u constituents\n",
		peer->host, state->composites, bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_COMPOSITE),
		bgp_sr_peer_setting(peer, afi, BGP_SR_MAX_CONSTITUENTS));
	if (state->disabled)
		vty_out(vty, "  It sent NLRI that cannot be read, and is ignored until a reset\n");
	for (int i = 0; i < SR_FAULTS; i++)
		if (state->faults[i].total)
			vty_out(vty, "  %10" PRIu64 "  %s\n", state->faults[i].total,
				sr_faults[i].text);
}

static void error_json(json_object *json, const struct bgp_sr_error *error)
{
	const struct sr_verdict *verdict = &error->verdict;

	json_object_int_add(json, "ageSeconds", monotime(NULL) - error->time);
	json_object_string_add(json, "peerId", error->peer);
	if (error->nlri.family)
		bgp_sr_nlri_json(json, &error->nlri);
	json_object_string_add(json, "reason", sr_faults[verdict->fault].name);
	json_object_string_add(json, "reasonText", sr_faults[verdict->fault].text);
	if (verdict->tlv)
		json_object_string_add(json, "subTlv", verdict->tlv);
	json_object_int_add(json, "offset", (int64_t)verdict->offset);
	json_object_int_add(json, "length", (int64_t)verdict->length);
	json_object_string_addf(json, "bytes", "%*pHXn",
				(int)MIN(verdict->length, sizeof(error->bytes)), error->bytes);
}

static void error_show(struct vty *vty, const struct bgp_sr_error *error)
{
	const struct sr_verdict *verdict = &error->verdict;
	char age[BGP_UPTIME_LEN];

	vty_out(vty, "  %s ago, from %s", peer_uptime(error->time, age, sizeof(age), false, NULL),
		error->peer);
	if (error->nlri.family)
		vty_out(vty, ", %pFX", &error->nlri);
	vty_out(vty, ": %s\n", sr_faults[verdict->fault].text);
	if (verdict->length)
		vty_out(vty, "    %s%s%zu octets at offset %zu: %*pHXn%s\n",
			verdict->tlv ? verdict->tlv : "", verdict->tlv ? " sub-TLV, " : "",
			verdict->length, verdict->offset,
			(int)MIN(verdict->length, sizeof(error->bytes)), error->bytes,
			verdict->length > sizeof(error->bytes) ? "..." : "");
}

void bgp_sr_show_errors(struct vty *vty, struct bgp *bgp, afi_t afi, bool use_json)
{
	json_object *json = use_json ? json_object_new_object() : NULL;
	json_object *peers = json ? sr_json_object(json, "neighbors") : NULL;
	json_object *latest = json ? sr_json_array(json, "latest") : NULL;
	const struct bgp_sr_error *error;
	struct listnode *node;
	struct peer *peer;

	for (ALL_LIST_ELEMENTS_RO(bgp->peer, node, peer)) {
		if (!peer->sr_policy[afi])
			continue;
		if (json)
			counters_json(sr_json_object(peers, peer->host), peer, afi);
		else
			counters_show(vty, peer, afi);
	}

	if (!json)
		vty_out(vty, bgp_sr_error(afi, 0) ? "Treated as withdrawn, latest first:\n"
						  : "No route was treated as withdrawn\n");
	for (unsigned int age = 0; (error = bgp_sr_error(afi, age)); age++)
		if (json)
			error_json(sr_json_element(latest), error);
		else
			error_show(vty, error);
	if (json)
		vty_json(vty, json);
}
