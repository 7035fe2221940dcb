// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy (SAFI 73): the instance's and the neighbours' state, and the NLRI as a prefix.
 */

#include <zebra.h>

#include "lib/sr_policy_channel.h"

#include "bgpd/bgp_sr_policy.h"
#include "bgpd/bgp_route.h"
#include "bgpd/bgp_sr_announce.h"
#include "bgpd/bgp_sr_attr.h"
#include "bgpd/bgp_sr_color.h"
#include "bgpd/bgp_sr_local.h"
#include "bgpd/bgp_sr_pathd.h"
#include "bgpd/bgp_sr_receive.h"

DEFINE_MTYPE_STATIC(BGPD, BGP_SR_PEER, "BGP SR Policy neighbor");

DECLARE_DLIST(bgp_sr_peers, struct bgp_sr_peer, item);

/* bgpd exits without freeing a peer whose routes it is still clearing. */
static struct bgp_sr_peers_head peers = INIT_DLIST(peers);

struct bgp_sr_config bgp_sr_config = { .generation = 1 };

/* The instance whose tables have our own paths. */
static struct bgp *instance;
static struct event *t_review;
static bool review_paths;

struct bgp_sr_peer *bgp_sr_peer(struct peer *peer, afi_t afi)
{
	if (!peer->sr_policy[afi]) {
		peer->sr_policy[afi] = XCALLOC(MTYPE_BGP_SR_PEER, sizeof(struct bgp_sr_peer));
		bgp_sr_peers_add_tail(&peers, peer->sr_policy[afi]);
	}
	return peer->sr_policy[afi];
}

static uint32_t own_setting(const struct peer *peer, afi_t afi, enum bgp_sr_setting setting)
{
	return peer->sr_policy[afi] ? peer->sr_policy[afi]->settings[setting] : 0;
}

uint32_t bgp_sr_peer_setting(const struct peer *peer, afi_t afi, enum bgp_sr_setting setting)
{
	static const uint32_t defaults[BGP_SR_SETTINGS] = {
		[BGP_SR_MAX_COMPOSITE] = BGP_SR_DEFAULT_MAX_COMPOSITE,
		[BGP_SR_MAX_CONSTITUENTS] = BGP_SR_DEFAULT_MAX_CONSTITUENTS,
	};
	uint32_t value = own_setting(peer, afi, setting);

	/* A member's own "state-report" replaces the group's, route target and all. */
	if (setting == BGP_SR_REPORT_TARGET &&
	    CHECK_FLAG(peer->af_flags_override[afi][SAFI_SR_POLICY], PEER_FLAG_SR_STATE_REPORT))
		return value;
	if (!value && peer->group)
		value = own_setting(peer->group->conf, afi, setting);
	return value ? value : defaults[setting];
}

void bgp_sr_peer_free(struct peer *peer)
{
	FOREACH_SR_AFI (afi) {
		if (peer->sr_policy[afi])
			bgp_sr_peers_del(&peers, peer->sr_policy[afi]);
		XFREE(MTYPE_BGP_SR_PEER, peer->sr_policy[afi]);
	}
}

struct prefix bgp_sr_prefix(const struct sr_nlri *nlri)
{
	size_t length = IPADDRSZ(&nlri->key.endpoint);
	struct prefix prefix;

	memset(&prefix, 0, sizeof(prefix));
	prefix.family = AF_SR_POLICY;
	prefix.prefixlen = 8 * (2 * sizeof(uint32_t) + length);
	prefix.u.prefix_sr_policy.color = htonl(nlri->key.color);
	prefix.u.prefix_sr_policy.distinguisher = htonl(nlri->distinguisher);
	memcpy(&prefix.u.prefix_sr_policy.endpoint, &nlri->key.endpoint.ip, length);
	return prefix;
}

static size_t endpoint_length(const struct prefix *prefix)
{
	return PSIZE(prefix->prefixlen) - 2 * sizeof(uint32_t);
}

struct sr_nlri bgp_sr_nlri(const struct prefix *prefix)
{
	size_t length = endpoint_length(prefix);
	struct sr_nlri nlri;

	memset(&nlri, 0, sizeof(nlri));
	nlri.distinguisher = ntohl(prefix->u.prefix_sr_policy.distinguisher);
	nlri.key.color = ntohl(prefix->u.prefix_sr_policy.color);
	nlri.key.endpoint.ipa_type = length == IPV4_MAX_BYTELEN ? IPADDR_V4 : IPADDR_V6;
	memcpy(&nlri.key.endpoint.ip, &prefix->u.prefix_sr_policy.endpoint, length);
	return nlri;
}

void bgp_sr_nlri_put(struct stream *s, const struct prefix *prefix, bool addpath,
		     uint32_t addpath_id)
{
	const struct sr_policy_prefix *fields = &prefix->u.prefix_sr_policy;

	if (addpath)
		stream_putl(s, addpath_id);
	stream_putc(s, prefix->prefixlen);
	stream_put(s, &fields->distinguisher, sizeof(fields->distinguisher));
	stream_put(s, &fields->color, sizeof(fields->color));
	stream_put(s, &fields->endpoint, endpoint_length(prefix));
}

struct bgp_dest *bgp_sr_dest_get(struct bgp *bgp, const struct sr_nlri *nlri)
{
	struct prefix prefix = bgp_sr_prefix(nlri);

	return bgp_node_get(bgp->rib[bgp_sr_nlri_afi(nlri)][SAFI_SR_POLICY], &prefix);
}

struct bgp_dest *bgp_sr_dest_lookup(struct bgp *bgp, const struct sr_nlri *nlri)
{
	struct prefix prefix = bgp_sr_prefix(nlri);

	return bgp_node_lookup(bgp->rib[bgp_sr_nlri_afi(nlri)][SAFI_SR_POLICY], &prefix);
}

struct bgp_path_info *bgp_sr_best(struct bgp_dest *dest)
{
	BGP_SR_EACH_PATH (dest, path)
		if (CHECK_FLAG(path->flags, BGP_PATH_SELECTED))
			return path;
	return NULL;
}

struct bgp *bgp_sr_instance(void)
{
	return instance;
}

static void review(struct event *event)
{
	struct bgp *bgp = bgp_get_default();

	if (!instance && bgp && !IS_BGP_INSTANCE_HIDDEN(bgp) &&
	    !CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS)) {
		instance = bgp;
		review_paths = true;
	}
	if (instance && review_paths) {
		review_paths = false;
		bgp_sr_local_refresh();
		bgp_sr_judge_again(instance);
		bgp_sr_pathd_resend(instance);
	}
	bgp_sr_pathd_review();
}

void bgp_sr_review(void)
{
	if (!bm->terminating)
		event_add_event(bm->master, review, NULL, 0, &t_review);
}

void bgp_sr_review_paths(void)
{
	review_paths = true;
	bgp_sr_review();
}

void bgp_sr_set_code_points(const struct sr_code_points *codes)
{
	if (!memcmp(&bgp_sr_config.codes, codes, sizeof(*codes)))
		return;
	bgp_sr_config.codes = *codes;
	bgp_sr_config.generation = bgp_sr_config.generation % UINT32_MAX + 1;
	bgp_sr_review_paths();
}

static void reset_config(void)
{
	bgp_sr_set_code_points(&sr_default_code_points);
	bgp_sr_config.report_interval = BGP_SR_DEFAULT_REPORT_INTERVAL;
	bgp_sr_config.ignore_unknown = false;
}

static int on_instance_change(struct bgp *bgp)
{
	bgp_sr_review();
	return 0;
}

static int on_instance_delete(struct bgp *bgp)
{
	if (bgp->inst_type != BGP_INSTANCE_TYPE_DEFAULT)
		return 0;
	bgp_sr_pathd_forget(bgp);
	bgp_sr_groups_changed();
	bgp_sr_errors_clear(bgp, AFI_IP);
	bgp_sr_errors_clear(bgp, AFI_IP6);
	instance = NULL;
	reset_config();
	bgp_sr_review();
	return 0;
}

/* RFC 9830 4.2.2: usability depends on the BGP identifier. */
static int on_router_id(struct bgp *bgp, bool withdraw)
{
	if (bgp == instance && !withdraw)
		bgp_sr_review_paths();
	return 0;
}

static int on_peer_status(struct peer *peer)
{
	FOREACH_SR_AFI (afi) {
		if (peer->sr_policy[afi] && !peer_established(peer->connection))
			peer->sr_policy[afi]->disabled = false;
		if (peer->sr_policy[afi] || peer->afc[afi][SAFI_SR_POLICY])
			bgp_sr_review();
	}
	return 0;
}

void bgp_sr_init(void)
{
	reset_config();
	bgp_sr_local_init();
	bgp_sr_pathd_init();

	hook_register(bgp_instance_state, on_instance_change);
	hook_register(bgp_config_end, on_instance_change);
	hook_register(bgp_inst_delete, on_instance_delete);
	hook_register(bgp_routerid_update, on_router_id);
	hook_register(peer_status_changed, on_peer_status);
}

void bgp_sr_finish(void)
{
	struct bgp_sr_peer *state;

	while ((state = bgp_sr_peers_pop(&peers)))
		XFREE(MTYPE_BGP_SR_PEER, state);
	event_cancel(&t_review);
	sr_client_close();
	bgp_sr_pathd_finish();
	bgp_sr_color_finish();
	bgp_sr_local_finish();
	bgp_sr_groups_changed();
	bgp_sr_attr_finish();
}
