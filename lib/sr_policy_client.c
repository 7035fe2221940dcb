// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the channels of a daemon that is zebra's client.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/buffer.h"
#include "lib/lib_errors.h"
#include "lib/stream.h"
#include "lib/sr_policy_channel.h"

#define CLOSE_TIMEOUT_MS 3000
#define QUERY_TIMEOUT_MS 10000

static struct zclient *client;
static enum sr_daemon own_daemon;
static struct sr_channel *channels[SR_DAEMONS];
static struct event *t_lost;

static void transmit(enum sr_daemon remote, enum sr_frame frame, struct sr_reader data)
{
	sr_frame_encode(client->obuf, remote, frame, data);
	zclient_send_message(client);
}

void sr_client_open(struct zclient *zclient, struct sr_channel *channel)
{
	client = zclient;
	channel->loop = zclient->master;
	channel->transmit = transmit;
	channels[channel->remote] = channel;
}

void sr_client_connected(enum sr_daemon self)
{
	if (!client)
		return;
	/* Hold times run from here: nobody could have replayed anything without zebra. */
	event_cancel(&t_lost);
	for (size_t i = 0; i < SR_DAEMONS; i++)
		if (channels[i])
			sr_channel_set_up(channels[i], false);
	own_daemon = self;
	transmit(self, SR_FRAME_UP, sr_version());
}

static void lost_event(struct event *event)
{
	for (size_t i = 0; i < SR_DAEMONS; i++)
		if (channels[i] && channels[i]->lost)
			channels[i]->lost();
}

/* It may be a write in the middle of anything that notices. */
void sr_client_lost(struct zclient *zclient)
{
	if (zclient == client)
		event_add_event(client->master, lost_event, NULL, 0, &t_lost);
}

static struct sr_reader reader_of(struct stream *s)
{
	return sr_reader_of(stream_pnt(s), STREAM_READABLE(s));
}

int sr_client_read(ZAPI_CALLBACK_ARGS)
{
	struct sr_reader r = reader_of(zclient->ibuf);
	enum sr_daemon remote = sr_get_upto(&r, SR_DAEMONS - 1);
	enum sr_frame frame = sr_get_upto(&r, SR_FRAMES - 1);

	if (r.failed) {
		flog_err(EC_LIB_ZAPI_MISSMATCH, "SR Policy: ignoring a malformed message");
		return -1;
	}
	if ((frame == SR_FRAME_UP || frame == SR_FRAME_DOWN) &&
	    !sr_version_check(own_daemon, SR_DAEMON_ZEBRA, r))
		return -1;
	if (channels[remote])
		sr_channel_input(channels[remote], frame, r);
	return 0;
}

/* Reads on as the zclient would, but only counts zebra's acknowledgements. */
static bool read_acknowledgement(struct sr_channel *zebra)
{
	struct stream *s = client->ibuf;
	size_t have = stream_get_endp(s);
	size_t length = have < ZEBRA_HEADER_SIZE ? ZEBRA_HEADER_SIZE : stream_getw_from(s, 0);
	struct zmsghdr header;

	if (length > have &&
	    (length > STREAM_SIZE(s) || stream_read_try(s, client->sock, length - have) <= 0))
		return false;
	have = stream_get_endp(s);
	if (have < ZEBRA_HEADER_SIZE || have < stream_getw_from(s, 0))
		return true;

	stream_set_getp(s, 0);
	if (zapi_parse_header(s, &header) && header.command == ZEBRA_SR_POLICY_MESSAGE &&
	    STREAM_READABLE(s) == 2 && stream_getc(s) == SR_DAEMON_ZEBRA &&
	    stream_getc(s) == SR_FRAME_ACK)
		zebra->unacknowledged--;
	stream_reset(s);
	return true;
}

/*
 * When our socket closes, zebra drops what it has not yet handled. It works in order, so once it
 * has acknowledged an empty batch, it has handled or relayed all that went before.
 */
static void drain(struct sr_channel *zebra)
{
	struct timeval start;

	monotime(&start);
	zebra->unacknowledged++;
	transmit(SR_DAEMON_ZEBRA, SR_FRAME_WHOLE, sr_reader_of(NULL, 0));
	while (zebra->unacknowledged && client->sock >= 0) {
		int64_t left = CLOSE_TIMEOUT_MS - monotime_since(&start, NULL) / 1000;
		buffer_status_t status = buffer_flush_available(client->wb, client->sock);
		struct pollfd fd = { client->sock,
				     POLLIN | (status == BUFFER_PENDING ? POLLOUT : 0) };

		if (status == BUFFER_ERROR || left <= 0 || poll(&fd, 1, (int)left) <= 0 ||
		    (fd.revents & ~POLLOUT && !read_acknowledgement(zebra)))
			return;
	}
}

void sr_client_close(void)
{
	struct sr_channel *zebra = channels[SR_DAEMON_ZEBRA];

	for (size_t i = 0; i < SR_DAEMONS; i++)
		if (channels[i])
			sr_channel_flush(channels[i]);
	if (zebra && zebra->up && client->sock >= 0)
		drain(zebra);

	for (size_t i = 0; i < SR_DAEMONS; i++) {
		if (!channels[i])
			continue;
		channels[i]->changed = NULL;
		sr_channel_set_up(channels[i], false);
		channels[i] = NULL;
	}
	event_cancel(&t_lost);
	client = NULL;
}

static bool read_fully(struct zclient *sync, size_t length)
{
	struct pollfd fd = { .fd = sync->sock, .events = POLLIN };

	if (length > STREAM_SIZE(sync->ibuf))
		return false;
	while (stream_get_endp(sync->ibuf) < length)
		if (poll(&fd, 1, QUERY_TIMEOUT_MS) <= 0 ||
		    stream_read_try(sync->ibuf, sync->sock, length - stream_get_endp(sync->ibuf)) <=
			    0)
			return false;
	return true;
}

bool sr_client_query(struct zclient *sync, const struct sr_writer *query, struct sr_writer *answer)
{
	sr_frame_encode(sync->obuf, SR_DAEMON_ZEBRA, SR_FRAME_QUERY,
			sr_reader_of(query->data, query->length));
	if (zclient_send_message(sync) != ZCLIENT_SEND_SUCCESS)
		return false;

	for (;;) {
		struct zmsghdr header;
		struct sr_reader r;
		enum sr_frame frame;

		stream_reset(sync->ibuf);
		if (!read_fully(sync, ZEBRA_HEADER_SIZE) ||
		    !zapi_parse_header(sync->ibuf, &header) || !read_fully(sync, header.length))
			return false;
		if (header.command != ZEBRA_SR_POLICY_MESSAGE)
			continue;

		r = reader_of(sync->ibuf);
		sr_skip(&r, 1);
		frame = sr_get8(&r);
		sr_put(answer, r.data, r.left);
		if (frame != SR_FRAME_FIRST && frame != SR_FRAME_MIDDLE)
			return !r.failed;
	}
}
