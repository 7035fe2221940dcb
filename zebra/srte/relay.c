// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's end of the channels, and the relay between the other daemons.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/lib_errors.h"
#include "lib/stream.h"

#include "zebra/zebra_router.h"
#include "zebra/srte/relay.h"

/* Only clients that have introduced themselves ever get one of our messages. */
static struct zserv *clients[SR_DAEMONS];
static struct sr_channel *channels[SR_DAEMONS];
static zsr_query_handler answer_of;

struct sr_channel zsr_pathd = { .remote = SR_DAEMON_PATHD },
		  zsr_bgpd = { .remote = SR_DAEMON_BGPD };

static const struct sr_reader nothing;

static void deliver(struct zserv *client, enum sr_daemon sender, enum sr_frame frame,
		    struct sr_reader data)
{
	struct stream *s;

	if (!client)
		return;
	s = stream_new(ZEBRA_HEADER_SIZE + 2 + data.left);
	sr_frame_encode(s, sender, frame, data);
	zserv_send_message(client, s);
}

static void transmit(enum sr_daemon remote, enum sr_frame frame, struct sr_reader data)
{
	deliver(clients[remote], SR_DAEMON_ZEBRA, frame, data);
}

static enum sr_daemon daemon_of(const struct zserv *client)
{
	for (int daemon = SR_DAEMON_ZEBRA + 1; daemon < SR_DAEMONS; daemon++)
		if (clients[daemon] == client)
			return daemon;
	return SR_DAEMON_ZEBRA;
}

static int client_closed(struct zserv *client)
{
	enum sr_daemon daemon = daemon_of(client);

	if (daemon == SR_DAEMON_ZEBRA)
		return 0;
	clients[daemon] = NULL;
	for (int other = 0; other < SR_DAEMONS; other++)
		deliver(clients[other], daemon, SR_FRAME_DOWN, sr_version());
	if (channels[daemon])
		sr_channel_set_up(channels[daemon], false);
	return 0;
}

static void introduce(struct zserv *client, enum sr_daemon daemon, struct sr_reader version)
{
	if (!sr_version_check(SR_DAEMON_ZEBRA, daemon, version)) {
		deliver(client, SR_DAEMON_ZEBRA, SR_FRAME_DOWN, sr_version());
		return;
	}
	/* A restarted daemon can be here before we have noticed its predecessor's end. */
	if (clients[daemon])
		client_closed(clients[daemon]);

	deliver(client, SR_DAEMON_ZEBRA, SR_FRAME_UP, sr_version());
	for (int other = 0; other < SR_DAEMONS; other++) {
		if (!clients[other])
			continue;
		deliver(client, other, SR_FRAME_UP, sr_version());
		deliver(clients[other], daemon, SR_FRAME_UP, sr_version());
	}
	clients[daemon] = client;
	if (channels[daemon])
		sr_channel_set_up(channels[daemon], true);
}

static void answer_query(struct zserv *client, struct sr_reader query)
{
	struct sr_writer answer = {};
	struct sr_reader left, data;
	bool first = true;

	if (answer_of)
		answer_of(&query, &answer);
	left = sr_reader_of(answer.data, answer.length);
	do {
		enum sr_frame frame = sr_frame_cut(&left, first, &data);

		deliver(client, SR_DAEMON_ZEBRA, frame, data);
		first = false;
	} while (left.left);
	sr_writer_free(&answer);
}

void zebra_sr_relay_answer(zsr_query_handler handler)
{
	answer_of = handler;
}

void zebra_sr_relay_read(ZAPI_HANDLER_ARGS)
{
	struct sr_reader r = sr_reader_of(stream_pnt(msg), STREAM_READABLE(msg));
	enum sr_daemon daemon = sr_get_upto(&r, SR_DAEMONS - 1);
	enum sr_frame frame = sr_get_upto(&r, SR_FRAMES - 1);
	enum sr_daemon sender = daemon_of(client);
	bool known = sender != SR_DAEMON_ZEBRA;

	if (!r.failed && frame == SR_FRAME_QUERY)
		answer_query(client, r);
	else if (!r.failed && frame == SR_FRAME_UP && daemon != SR_DAEMON_ZEBRA && !known)
		introduce(client, daemon, r);
	else if (r.failed || !known || frame == SR_FRAME_UP || frame == SR_FRAME_DOWN)
		flog_err(EC_LIB_ZAPI_MISSMATCH, "SR Policy: ignoring a malformed message from %s",
			 zebra_route_string(client->proto));
	else if (daemon != SR_DAEMON_ZEBRA)
		deliver(clients[daemon], sender, frame, r);
	else if (channels[sender])
		sr_channel_input(channels[sender], frame, r);
	else if (frame == SR_FRAME_WHOLE || frame == SR_FRAME_LAST)
		transmit(sender, SR_FRAME_ACK, nothing);
}

void zebra_sr_relay_open(struct sr_channel *channel)
{
	channel->loop = zrouter.master;
	channel->transmit = transmit;
	channels[channel->remote] = channel;
}

void zebra_sr_relay_init(void)
{
	hook_register(zserv_client_close, client_closed);
}
