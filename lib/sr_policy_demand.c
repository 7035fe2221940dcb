// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the policies that a daemon's routes ask for.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_demand.h"

DEFINE_MTYPE_STATIC(LIB, SR_DEMAND, "SR Policy demand");

/* A route that is replaced gives up its demand and makes it again. pathd need not hear of that. */
#define GATHER_MSEC 5

PREDECL_RBTREE_UNIQ(demands);
PREDECL_DLIST(news);

struct demand {
	struct demands_item item;
	struct news_item news_item;
	struct sr_policy_key key;
	uint32_t users;
	/* pathd knows of it. */
	bool sent;
};

static int demand_cmp(const struct demand *a, const struct demand *b)
{
	return sr_policy_key_cmp(&a->key, &b->key);
}

DECLARE_RBTREE_UNIQ(demands, struct demand, item, demand_cmp);
/* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it misses that a pop updates the head */
DECLARE_DLIST(news, struct demand, news_item);

static struct demands_head demands = INIT_RBTREE_UNIQ(demands);
static struct news_head news = INIT_DLIST(news);
static struct sr_channel *channel;
static struct event *t_send;
/* A darr, in ascending order. */
static uint32_t *colors;
/* The number of pathd's question that is yet to be answered, or 0. */
static uint32_t question;

static int color_cmp(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

static bool is_wanted(const struct demand *demand)
{
	return demand->users && colors &&
	       bsearch(&demand->key.color, colors, darr_len(colors), sizeof(*colors), color_cmp);
}

static void send_news(struct event *event);

static void review(struct demand *demand)
{
	if (news_anywhere(demand))
		return;
	if (demand->sent != is_wanted(demand)) {
		news_add_tail(&news, demand);
		event_add_timer_msec(channel->loop, send_news, NULL, GATHER_MSEC, &t_send);
	} else if (!demand->users) {
		demands_del(&demands, demand);
		XFREE(MTYPE_SR_DEMAND, demand);
	}
}

/* What is written to a channel that is down is dropped, and the next pathd asks for everything. */
static void send_news(struct event *event)
{
	while (news_count(&news) && (!channel->up || sr_channel_has_room(channel))) {
		struct demand *demand = news_pop(&news);

		if (demand->sent != is_wanted(demand)) {
			demand->sent = !demand->sent;
			sr_put_key(sr_channel_begin(channel, demand->sent
								     ? SR_RECORD_DEMAND_SET
								     : SR_RECORD_DEMAND_DELETE),
				   &demand->key);
			sr_channel_end(channel);
		}
		review(demand);
	}
	if (news_count(&news)) {
		event_add_timer_msec(channel->loop, send_news, NULL, GATHER_MSEC, &t_send);
	} else if (question) {
		sr_channel_send32(channel, SR_RECORD_DEMANDS_SENT, question);
		question = 0;
	}
}

static struct demand *find(const struct sr_policy_key *key)
{
	return demands_find(&demands, &(struct demand){ .key = *key });
}

void sr_demand_add(const struct sr_policy_key *key)
{
	struct demand *demand = find(key);

	if (!demand) {
		demand = XCALLOC(MTYPE_SR_DEMAND, sizeof(*demand));
		demand->key = *key;
		demands_add(&demands, demand);
	}
	if (!demand->users++)
		review(demand);
}

void sr_demand_remove(const struct sr_policy_key *key)
{
	struct demand *demand = find(key);

	if (demand && !--demand->users)
		review(demand);
}

void sr_demand_receive(struct sr_channel *pathd, struct sr_reader *r)
{
	uint32_t number = sr_get32(r), *wanted = NULL;
	struct demand *demand;

	while (r->left && !r->failed)
		darr_push(wanted, sr_get32(r));
	if (r->failed) {
		darr_free(wanted);
		return;
	}
	if (wanted)
		qsort(wanted, darr_len(wanted), sizeof(*wanted), color_cmp);
	darr_free(colors);
	colors = wanted;
	channel = pathd;
	question = number;

	frr_each_safe (demands, &demands, demand) {
		demand->sent &= number != 1;
		review(demand);
	}
	event_add_timer_msec(channel->loop, send_news, NULL, GATHER_MSEC, &t_send);
}

void sr_demand_finish(void)
{
	struct demand *demand;

	event_cancel(&t_send);
	while (news_count(&news))
		news_pop(&news);
	while ((demand = demands_pop(&demands)))
		XFREE(MTYPE_SR_DEMAND, demand);
	darr_free(colors);
}
