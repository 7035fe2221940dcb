// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: gathers what zebra and bgpd know of a route, for "show sr-te steering".
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/typesafe.h"
#include "lib/vty_walk.h"

#include "pathd/channel/path_channel.h"
#include "pathd/northbound/path_steering_ask.h"
#include "pathd/policy/path_store.h"

/* The answer is of use without bgpd's part. */
#define BGPD_SECONDS 2

PREDECL_DLIST(inquiries);

/* zebra has answered, and bgpd is being asked. */
struct inquiry {
	struct inquiries_item item;
	uint32_t number;
	struct path_steering_answer answer;
	struct event *t_give_up;
};

DECLARE_DLIST(inquiries, struct inquiry, item);

static struct inquiries_head inquiries = INIT_DLIST(inquiries);

static void inquiry_free(struct inquiry *inquiry)
{
	event_cancel(&inquiry->t_give_up);
	inquiries_del(&inquiries, inquiry);
	XFREE(MTYPE_PATH_MODULE, inquiry);
}

static void conclude(struct inquiry *inquiry)
{
	vty_answer(inquiry->number, &inquiry->answer);
	inquiry_free(inquiry);
}

static void give_up(struct event *event)
{
	conclude(EVENT_ARG(event));
}

static bool lacks_a_policy(const struct sr_colors *colors)
{
	bool lacks = false;

	SR_EACH (color, colors->entries, colors->count) {
		if (IS_IPADDR_NONE(&color->endpoint))
			return false;
		lacks |= !path_store_find(&(struct sr_policy_key){ color->color, color->endpoint });
	}
	return lacks;
}

static void ask_bgpd(struct inquiry *inquiry)
{
	struct sr_writer *w = sr_channel_begin(&path_bgpd_channel, SR_RECORD_UNUSED);
	const struct sr_colors *colors = &inquiry->answer.steering.colors;

	sr_put32(w, inquiry->number);
	SR_EACH (color, colors->entries, colors->count)
		sr_put_key(w, &(struct sr_policy_key){ color->color, color->endpoint });
	sr_channel_end(&path_bgpd_channel);
	event_add_timer(master, give_up, inquiry, BGPD_SECONDS, &inquiry->t_give_up);
}

void path_steering_receive(struct sr_reader *r)
{
	struct inquiry *inquiry = XCALLOC(MTYPE_PATH_MODULE, sizeof(*inquiry));
	struct path_steering_answer *answer = &inquiry->answer;

	inquiries_add_tail(&inquiries, inquiry);
	inquiry->number = sr_get32(r);
	sr_get_steering(r, &answer->steering);
	SR_EACH (dropped, answer->igp_dropped, answer->steering.nexthop_count)
		*dropped = sr_get_upto(r, true);

	if (r->failed)
		inquiry_free(inquiry);
	else if (path_bgpd_channel.up && lacks_a_policy(&answer->steering.colors))
		ask_bgpd(inquiry);
	else
		conclude(inquiry);
}

void path_steering_receive_unused(struct sr_reader *r)
{
	uint32_t number = sr_get32(r);
	struct inquiry *inquiry;

	frr_each (inquiries, &inquiries, inquiry) {
		if (inquiry->number != number)
			continue;
		SR_EACH (why, inquiry->answer.unused, inquiry->answer.steering.colors.count)
			*why = sr_get_upto(r, SR_UNUSED_KINDS - 1);
		conclude(inquiry);
		return;
	}
}

void path_steering_fini(void)
{
	while (inquiries_count(&inquiries))
		inquiry_free(inquiries_first(&inquiries));
}
