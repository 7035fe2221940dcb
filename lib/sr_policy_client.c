// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the channels of a daemon that is zebra's client.
 */

#include <zebra.h>

#include "lib/buffer.h"
#include "lib/lib_errors.h"
#include "lib/stream.h"
#include "lib/sr_policy_channel.h"

#define QUERY_TIMEOUT_MS 10000

static struct zclient *client;
static struct sr_channel *channels[SR_DAEMONS];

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
	/* A zclient does not say when it loses zebra, so this is when we learn of it. */
	for (size_t i = 0; i < SR_DAEMONS; i++)
		if (channels[i])
			sr_channel_set_up(channels[i], false);
	transmit(self, SR_FRAME_UP, sr_reader_of(NULL, 0));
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
	if (channels[remote])
		sr_channel_input(channels[remote], frame, r);
	return 0;
}

void sr_client_close(void)
{
	for (size_t i = 0; i < SR_DAEMONS; i++) {
		if (!channels[i])
			continue;
		sr_channel_flush(channels[i]);
		channels[i]->changed = NULL;
		sr_channel_set_up(channels[i], false);
		channels[i] = NULL;
	}
	if (client && client->sock >= 0)
		buffer_flush_all(client->wb, client->sock);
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
