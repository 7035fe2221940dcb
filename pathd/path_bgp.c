// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the channel to bgpd, and the candidate paths learned over it.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/jhash.h"

#include "pathd/pathd.h"
#include "pathd/path_bgp.h"
#include "pathd/path_config.h"
#include "pathd/path_install.h"
#include "pathd/path_originate.h"
#include "pathd/path_report.h"

DEFINE_MTYPE_STATIC(PATHD, PATH_LEARNED, "SR Policy candidate path from BGP");

/* For a replay after zebra's restart, when bgpd itself never left. */
#define REPLAY_SECONDS 30U

PREDECL_HASH(learned_paths);

/* bgpd has one best path per NLRI, so the distinguisher alone tells a policy's paths apart. */
struct learned {
	struct path_candidate candidate;
	struct learned_paths_item item;
	/* bgpd has not sent it again since the channel was last down. */
	bool unconfirmed;
};

static int learned_cmp(const struct learned *a, const struct learned *b)
{
	const struct path_choice *x = &a->candidate.choice, *y = &b->candidate.choice;

	if (x->node != y->node)
		return numcmp((uintptr_t)x->node, (uintptr_t)y->node);
	return numcmp(x->discriminator, y->discriminator);
}

static uint32_t learned_hash(const struct learned *learned)
{
	const struct path_choice *choice = &learned->candidate.choice;

	return jhash_2words((uintptr_t)choice->node, choice->discriminator, 0);
}

DECLARE_HASH(learned_paths, struct learned, item, learned_cmp, learned_hash);

struct sr_channel path_bgp_channel;

static struct learned_paths_head paths;
static struct event *t_hold, *t_send;
static uint32_t hold_seconds;
static bool in_sync, sync_due;

bool path_bgp_in_sync(void)
{
	return in_sync || !path_bgp_channel.up;
}

size_t path_bgp_count(void)
{
	return learned_paths_count(&paths);
}

static struct learned *find(struct srte_policy *policy, uint32_t distinguisher)
{
	struct learned wanted = {};

	if (!policy)
		return NULL;
	wanted.candidate.choice.node = &policy->sr.node;
	wanted.candidate.choice.discriminator = distinguisher;
	return learned_paths_find(&paths, &wanted);
}

bool path_bgp_has(const struct sr_nlri *nlri)
{
	return find(path_policy_find(&nlri->key), nlri->distinguisher);
}

static void forget(struct learned *learned)
{
	learned_paths_del(&paths, learned);
	path_candidate_fini(&learned->candidate);
	XFREE(MTYPE_PATH_LEARNED, learned);
}

static void learn(struct sr_path_message *message, struct sr_path *path)
{
	struct srte_policy *policy = srte_policy_add(message->nlri.key.color,
						     &message->nlri.key.endpoint, SRTE_ORIGIN_BGP,
						     NULL);
	struct learned *learned = find(policy, message->nlri.distinguisher);

	if (!learned) {
		learned = XCALLOC(MTYPE_PATH_LEARNED, sizeof(*learned));
		path_candidate_init(&learned->candidate, policy, PATH_ORIGIN_BGP,
				    message->nlri.distinguisher);
		learned_paths_add(&paths, learned);
	}
	learned->unconfirmed = false;
	learned->candidate.stale = message->stale;
	learned->candidate.choice.originator = message->originator;
	path_candidate_set(&learned->candidate, path);
	path_policy_hasten(policy, path->priority);
}

static void receive_path(enum sr_record type, struct sr_reader *r)
{
	struct sr_path_message message;
	struct sr_path *path = NULL;
	struct learned *learned;

	sr_get_path_message(r, &message);
	if (r->failed)
		return;
	if (type == SR_RECORD_PATH_SET) {
		path = sr_path_message_path(&message);
		/* A report is never a candidate path. */
		if (path && !path->report) {
			learn(&message, path);
			return;
		}
		sr_path_free(&path);
		r->failed = true;
	}
	learned = find(path_policy_find(&message.nlri.key), message.nlri.distinguisher);
	if (learned)
		forget(learned);
}

static void sweep(struct event *event)
{
	struct learned *learned, **gone = NULL;

	event_cancel(&t_hold);
	/* A hash may shrink under a walk that deletes. */
	frr_each (learned_paths, &paths, learned)
		if (learned->unconfirmed)
			darr_push(gone, learned);
	SR_EACH (entry, gone, darr_len(gone))
		forget(*entry);
	darr_free(gone);
}

static void unconfirm_all(void)
{
	struct learned *learned;

	frr_each (learned_paths, &paths, learned)
		learned->unconfirmed = learned->candidate.stale = true;
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	if (type == SR_RECORD_PATH_SET || type == SR_RECORD_PATH_DELETE) {
		receive_path(type, r);
	} else if (type == SR_RECORD_HOLD) {
		hold_seconds = sr_get32(r);
	} else if (type == SR_RECORD_REPORT_INTERVAL) {
		path_report_set_interval(sr_get32(r));
	} else if (type == SR_RECORD_SYNC_DONE) {
		in_sync = true;
		sweep(NULL);
	}
}

void path_bgp_send(enum sr_record type, const struct sr_nlri *nlri, struct in_addr headend,
		   const struct sr_writer *value)
{
	struct sr_path_message message = {
		.nlri = *nlri,
		.headend = headend,
		.codes = sr_default_code_points,
	};

	if (value)
		message.value = sr_reader_of(value->data, value->length);
	sr_put_path_message(sr_channel_begin(&path_bgp_channel, type), &message);
	sr_channel_end(&path_bgp_channel);
}

static void send_event(struct event *event)
{
	bool originated = path_originate_send(), reported = path_report_send();

	if (sync_due && originated && reported && path_module_settled()) {
		sr_channel_send(&path_bgp_channel, SR_RECORD_SYNC_DONE);
		sync_due = false;
	}
}

void path_bgp_resume(void)
{
	event_add_event(master, send_event, NULL, 0, &t_send);
}

void path_bgp_hold(uint32_t seconds)
{
	sr_channel_send32(&path_bgp_channel, SR_RECORD_HOLD, seconds);
}

static void channel_changed(void)
{
	in_sync = false;
	sync_due = path_bgp_channel.up;
	path_report_set_interval(0);

	if (path_bgp_channel.up) {
		path_bgp_hold(path_config.hold_seconds);
		path_originate_replay();
		path_bgp_resume();
		return;
	}

	/* If zebra's channel is down too, it was zebra that went. */
	unconfirm_all();
	event_cancel(&t_hold);
	event_add_timer(master, sweep, NULL,
			path_zebra_channel.up ? hold_seconds : MAX(hold_seconds, REPLAY_SECONDS),
			&t_hold);
}

void path_bgp_init(void)
{
	learned_paths_init(&paths);
	path_bgp_channel.remote = SR_DAEMON_BGPD;
	path_bgp_channel.receive = receive;
	path_bgp_channel.changed = channel_changed;
	path_bgp_channel.writable = path_bgp_resume;
	sr_client_open(zclient, &path_bgp_channel);
}

void path_bgp_fini(void)
{
	unconfirm_all();
	sweep(NULL);
	event_cancel(&t_send);
	learned_paths_fini(&paths);
}
