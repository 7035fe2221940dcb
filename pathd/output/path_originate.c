// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: policies for other headends.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * After a commit, what is configured is compared with what bgpd has. Announcements go out
 * children first, and then the withdrawals, parents first.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_show.h"

#include "pathd/channel/path_channel.h"
#include "pathd/output/path_originate.h"
#include "pathd/source/path_config.h"
#include "pathd/source/path_config_path.h"
#include "pathd/source/path_yang.h"

/* An extended BGP message, less its header and the other attributes. */
#define VALUE_MAX 65000
/* Lines that are pasted or loaded together are announced together. */
#define QUIET_MS 250
/* Beyond any headend's maximum depth, order no longer matters. */
#define DEPTH_MAX 16

struct announcement {
	struct sr_nlri nlri;
	struct in_addr headend;
	struct sr_path *path;
	struct sr_writer value;
	uint8_t depth;
	bool due;
};

/* Darrs: the first by NLRI, and the other two with the next to send last. */
static struct announcement *announced;
static struct announcement **to_announce;
static struct sr_nlri *to_withdraw;

static struct event *t_update;

static int nlri_cmp(const void *a, const void *b)
{
	const struct announcement *x = a, *y = b;
	int order = sr_policy_key_cmp(&x->nlri.key, &y->nlri.key);

	return order ? order : numcmp(x->nlri.distinguisher, y->nlri.distinguisher);
}

static int deepest_first(const void *a, const void *b)
{
	const struct announcement *x = *(struct announcement *const *)a;
	const struct announcement *y = *(struct announcement *const *)b;

	return x->depth != y->depth ? numcmp(y->depth, x->depth) : nlri_cmp(y, x);
}

static void free_all(struct announcement *all)
{
	SR_EACH (announcement, all, darr_len(all)) {
		sr_path_free(&announcement->path);
		sr_writer_free(&announcement->value);
	}
	darr_free(all);
}

static void add_binding(struct sr_path *path, struct sr_sid sid, const struct path_options *options)
{
	*sr_path_add_binding_sid(path) = (struct sr_binding_sid){
		.sid = sid,
		.srv6_form = sid.plane == SR_PLANE_SRV6,
		.specified_only = options->specified_binding_sid_only,
		.drop_upon_invalid = options->drop_upon_invalid,
	};
}

/* On the wire, each candidate path carries what is configured for its policy. */
static void add_policy_attributes(struct sr_path *path, const struct lyd_node *policy)
{
	struct path_attributes attributes = {};
	const struct path_options *options = &attributes.options;
	const struct sr_sid *label = &attributes.binding_sids[0],
			    *sid = &attributes.binding_sids[1];

	path_config_attributes(&attributes, policy);
	path->enlp = options->enlp;
	path->priority = attributes.priority;
	if (attributes.name[0])
		path->policy_name = sr_name_new(attributes.name, strlen(attributes.name));
	if (label->plane ||
	    (!sid->plane && (options->specified_binding_sid_only || options->drop_upon_invalid)))
		add_binding(path, *label, options);
	if (sid->plane)
		add_binding(path, *sid, options);
}

/* A list that is shut down is left out. */
static void encode(struct announcement *announcement)
{
	struct sr_path path = *announcement->path;
	struct sr_list *lists = NULL;

	SR_EACH (list, path.lists, path.list_count)
		if (!list->shutdown)
			darr_push(lists, *list);
	path.lists = lists;
	path.list_count = darr_len(lists);
	if ((path.list_count || path.constituent_count) &&
	    !sr_wire_encode(&announcement->value, &path, &sr_default_code_points))
		announcement->value.overflow = true;
	darr_free(lists);
}

static void read_policy(struct announcement **all, const struct lyd_node *policy)
{
	struct ipaddr headend = yang_address(policy, "headend");

	YANG_EACH (node, policy, "candidate-path") {
		struct announcement *announcement = darr_appendz(*all);
		struct sr_path *path = path_config_path(node);

		add_policy_attributes(path, policy);
		announcement->path = path;
		announcement->headend = headend.ipaddr_v4;
		announcement->nlri.key.color = yang_number(policy, "color", 0);
		announcement->nlri.key.endpoint = yang_address(policy, "endpoint");
		/* It must differ between headends and between paths, and survive a restart. */
		announcement->nlri.distinguisher =
			yang_number(node, "distinguisher",
				    jhash_2words(ntohl(headend.ipaddr_v4.s_addr), path->preference,
						 0));
		if (!yang_flag(policy, "shutdown", false) && !yang_flag(node, "shutdown", false))
			encode(announcement);
	}
}

/* Those without a value are shut down, or still being typed in. */
static struct announcement *read_all(const struct lyd_node *srte)
{
	struct announcement *all = NULL;

	YANG_EACH (policy, srte, "remote-policy")
		read_policy(&all, policy);
	if (all)
		qsort(all, darr_len(all), sizeof(*all), nlri_cmp);
	return all;
}

static const char *objection(const struct announcement *announcement)
{
	const struct sr_path *path = announcement->path;
	enum sr_fault fault;

	if (path->default_drop)
		return "BGP cannot signal a default action of drop";
	if (announcement->value.overflow || announcement->value.length > VALUE_MAX)
		return sr_faults[SR_FAULT_TOO_LARGE].text;
	fault = sr_wire_check(path, announcement->nlri.key.color);
	return fault && fault != SR_FAULT_EMPTY ? sr_faults[fault].text : NULL;
}

bool path_originate_validate(const struct lyd_node *srte, char *error, size_t size)
{
	struct announcement *all = read_all(srte);
	const char *cause = NULL;

	for (size_t i = 0; i < darr_len(all) && !cause; i++) {
		cause = objection(&all[i]);
		if (!cause && i && !nlri_cmp(&all[i - 1], &all[i]))
			cause = "another path has its distinguisher; set 'distinguisher'";
		if (cause)
			snprintfrr(error, size,
				   "Path %pSRN of policy %pSRK headend %pI4 cannot be announced: %s",
				   all[i].path->name, &all[i].nlri.key, &all[i].headend, cause);
	}
	free_all(all);
	return !cause;
}

/* The first announcement that is not before that key. */
static struct announcement *seek(struct announcement *all, const struct sr_policy_key *key)
{
	size_t low = 0, high = darr_len(all);

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (sr_policy_key_cmp(&all[middle].nlri.key, key) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return all + low;
}

static bool deepen(struct announcement *all, struct announcement *parent)
{
	uint8_t before = parent->depth;

	SR_EACH (constituent, parent->path->constituents, parent->path->constituent_count) {
		struct sr_policy_key key = { constituent->color, parent->nlri.key.endpoint };

		for (struct announcement *child = seek(all, &key);
		     child < darr_end(all) && !sr_policy_key_cmp(&child->nlri.key, &key); child++)
			if (IPV4_ADDR_SAME(&child->headend, &parent->headend))
				parent->depth = MAX(parent->depth, child->depth + 1);
	}
	parent->depth = MIN(parent->depth, DEPTH_MAX);
	return parent->depth != before;
}

static void set_depths(struct announcement *all)
{
	for (bool changed = true; changed;) {
		changed = false;
		SR_EACH (announcement, all, darr_len(all))
			changed |= deepen(all, announcement);
	}
}

static struct announcement *find_sent(struct announcement *all, const struct announcement *like)
{
	struct announcement *found = all ? bsearch(like, all, darr_len(all), sizeof(*all), nlri_cmp)
					 : NULL;

	return found && found->value.length ? found : NULL;
}

static void sort_by_depth(struct announcement **queue)
{
	if (queue)
		qsort(queue, darr_len(queue), sizeof(struct announcement *), deepest_first);
}

static void queue_announcements(void)
{
	darr_free(to_announce);
	SR_EACH (announcement, announced, darr_len(announced))
		if (announcement->due && announcement->value.length)
			darr_push(to_announce, announcement);
	sort_by_depth(to_announce);
	path_originate_resume();
}

static void queue_withdrawals(struct announcement *wanted)
{
	struct announcement **gone = NULL;

	SR_EACH (old, announced, darr_len(announced))
		if (old->value.length && !find_sent(wanted, old))
			darr_push(gone, old);
	sort_by_depth(gone);
	while (darr_len(gone))
		darr_push(to_withdraw, darr_pop(gone)->nlri);
	darr_free(gone);
}

static void update_event(struct event *event)
{
	struct announcement *wanted = read_all(path_config_srte());

	set_depths(wanted);
	SR_EACH (new, wanted, darr_len(wanted)) {
		const struct announcement *old = find_sent(announced, new);

		new->due = !old || old->due || !IPV4_ADDR_SAME(&old->headend, &new->headend) ||
			   old->value.length != new->value.length ||
			   memcmp(old->value.data, new->value.data, new->value.length) != 0;
	}
	queue_withdrawals(wanted);
	free_all(announced);
	announced = wanted;
	queue_announcements();
}

void path_originate_update(void)
{
	event_cancel(&t_update);
	event_add_timer_msec(master, update_event, NULL, QUIET_MS, &t_update);
}

void path_originate_replay(void)
{
	darr_free(to_withdraw);
	SR_EACH (announcement, announced, darr_len(announced))
		announcement->due = true;
	queue_announcements();
}

void path_originate_resume(void)
{
	while (darr_len(to_announce) && sr_channel_has_room(&path_bgpd_channel)) {
		struct announcement *next = darr_pop(to_announce);

		path_bgpd_send(SR_RECORD_ORIGINATE_SET, &next->nlri, next->headend, &next->value);
		next->due = false;
	}
	while (darr_len(to_withdraw) && sr_channel_has_room(&path_bgpd_channel)) {
		struct announcement gone = { .nlri = darr_pop(to_withdraw) };

		/* A later commit may have brought it back. */
		if (!find_sent(announced, &gone))
			path_bgpd_send(SR_RECORD_ORIGINATE_DELETE, &gone.nlri, gone.headend, NULL);
	}
}

bool path_originate_idle(void)
{
	return !t_update && !darr_len(to_announce) && !darr_len(to_withdraw);
}

static const char *state_of(const struct announcement *announcement)
{
	if (!announcement->value.length)
		return "withheld";
	return announcement->due || !path_bgpd_channel.up ? "waiting" : "announced";
}

void path_originate_show(struct vty *vty, bool json)
{
	if (json)
		vty_out(vty, "{\"candidatePaths\":[");
	SR_EACH (announcement, announced, darr_len(announced)) {
		const struct sr_nlri *nlri = &announcement->nlri;
		const struct sr_path *path = announcement->path;
		json_object *entry;

		if (!json) {
			vty_out(vty, "Policy %pSRK headend %pI4, distinguisher %u: %s\n",
				&nlri->key, &announcement->headend, nlri->distinguisher,
				state_of(announcement));
			vty_out(vty, "  Preference: %u  Name: %pSRN  Type: %s\n", path->preference,
				path->name, sr_path_type_name(path->type));
			sr_path_show(vty, 4, path);
			continue;
		}
		entry = json_object_new_object();
		json_object_int_add(entry, "color", nlri->key.color);
		json_object_string_addf(entry, "endpoint", "%pIA", &nlri->key.endpoint);
		json_object_string_addf(entry, "headend", "%pI4", &announcement->headend);
		json_object_int_add(entry, "distinguisher", nlri->distinguisher);
		json_object_string_add(entry, "state", state_of(announcement));
		sr_path_json(entry, path);
		sr_json_stream(vty, NULL, entry, announcement == announced);
	}
	if (json)
		vty_out(vty, "\n]}\n");
}

void path_originate_fini(void)
{
	event_cancel(&t_update);
	free_all(announced);
	announced = NULL;
	darr_free(to_announce);
	darr_free(to_withdraw);
}
