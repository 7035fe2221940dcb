// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: batching, fragmentation and flow control of the channels between daemons.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/lib_errors.h"
#include "lib/stream.h"
#include "lib/sr_policy_channel.h"

#define FRAME_DATA_MAX (ZEBRA_MAX_PACKET_SIZ - ZEBRA_HEADER_SIZE - 2)
/* A batch leaves once it is this long, so that most fit in one message. */
#define BATCH_LENGTH 12000
/* The longest record, forwarding with every hop, is less than a quarter of this. */
#define BATCH_LENGTH_MAX (4U << 20)
/* Batches on their way, before a bulk sender waits. */
#define WINDOW 16

void sr_frame_encode(struct stream *s, enum sr_daemon daemon, enum sr_frame frame,
		     struct sr_reader data)
{
	stream_reset(s);
	zclient_create_header(s, ZEBRA_SR_POLICY_MESSAGE, VRF_DEFAULT);
	stream_putc(s, daemon);
	stream_putc(s, frame);
	if (data.left)
		stream_put(s, data.data, data.left);
	stream_putw_at(s, 0, stream_get_endp(s));
}

struct sr_reader sr_version(void)
{
	static const uint8_t version = SR_CHANNEL_VERSION;

	return sr_reader_of(&version, sizeof(version));
}

bool sr_version_check(enum sr_daemon self, enum sr_daemon sender, struct sr_reader data)
{
	static const char *const names[SR_DAEMONS] = { "zebra", "bgpd",	 "pathd",
						       "bfdd",	"isisd", "ospfd" };
	unsigned int version = data.left ? sr_get8(&data) : 1;

	if (version != SR_CHANNEL_VERSION)
		flog_err(
			EC_LIB_ZAPI_MISSMATCH,
			"SR Policy: refusing %s, whose channel has version %u where %s's has %u: restart both from one release",
			names[sender], version, names[self], SR_CHANNEL_VERSION);
	return version == SR_CHANNEL_VERSION;
}

enum sr_frame sr_frame_cut(struct sr_reader *batch, bool first, struct sr_reader *data)
{
	*data = sr_get_reader(batch, MIN(batch->left, FRAME_DATA_MAX));
	if (batch->left)
		return first ? SR_FRAME_FIRST : SR_FRAME_MIDDLE;
	return first ? SR_FRAME_WHOLE : SR_FRAME_LAST;
}

void sr_channel_flush(struct sr_channel *channel)
{
	struct sr_reader batch = sr_reader_of(channel->out.data, channel->out.length);

	event_cancel(&channel->t_flush);
	if (channel->up && batch.left)
		channel->unacknowledged++;
	for (bool first = true; channel->up && batch.left; first = false) {
		struct sr_reader data;
		enum sr_frame frame = sr_frame_cut(&batch, first, &data);

		channel->transmit(channel->remote, frame, data);
	}
	sr_writer_free(&channel->out);
}

static void flush_event(struct event *event)
{
	sr_channel_flush(EVENT_ARG(event));
}

struct sr_writer *sr_channel_begin(struct sr_channel *channel, enum sr_record type)
{
	sr_put8(&channel->out, type);
	channel->record = sr_length_begin(&channel->out, 4);
	return &channel->out;
}

void sr_channel_end(struct sr_channel *channel)
{
	sr_length_end(&channel->out, channel->record);
	if (!channel->up || channel->out.length >= BATCH_LENGTH)
		sr_channel_flush(channel);
	else
		event_add_event(channel->loop, flush_event, channel, 0, &channel->t_flush);
}

void sr_channel_send(struct sr_channel *channel, enum sr_record type)
{
	sr_channel_begin(channel, type);
	sr_channel_end(channel);
}

void sr_channel_send32(struct sr_channel *channel, enum sr_record type, uint32_t value)
{
	sr_put32(sr_channel_begin(channel, type), value);
	sr_channel_end(channel);
}

bool sr_channel_has_room(const struct sr_channel *channel)
{
	return channel->up && channel->unacknowledged < WINDOW;
}

void sr_channel_set_up(struct sr_channel *channel, bool up)
{
	/* Up twice is a restart. */
	if (up && channel->up)
		sr_channel_set_up(channel, false);
	if (up == channel->up)
		return;

	event_cancel(&channel->t_flush);
	sr_writer_free(&channel->in);
	sr_writer_free(&channel->out);
	channel->in_batch = false;
	channel->unacknowledged = 0;
	channel->up = up;
	if (channel->changed)
		channel->changed();
}

static void receive_batch(struct sr_channel *channel, struct sr_reader batch)
{
	while (batch.left) {
		uint8_t type = sr_get8(&batch);
		struct sr_reader record = sr_get_reader(&batch, sr_get32(&batch));

		if (!record.failed)
			channel->receive(type, &record);
		if (record.failed)
			flog_err(EC_LIB_ZAPI_MISSMATCH,
				 "SR Policy: ignoring a malformed record of type %u", type);
	}
	channel->transmit(channel->remote, SR_FRAME_ACK, sr_reader_of(NULL, 0));
}

static void receive_fragment(struct sr_channel *channel, enum sr_frame frame, struct sr_reader data)
{
	if (frame == SR_FRAME_FIRST) {
		channel->in.length = 0;
		channel->in_batch = true;
	}
	/* The rest of a batch that was meant for this daemon's predecessor. */
	if (!channel->in_batch)
		return;

	sr_put(&channel->in, data.data, data.left);
	if (channel->in.length > BATCH_LENGTH_MAX)
		flog_err(EC_LIB_ZAPI_MISSMATCH, "SR Policy: ignoring a batch of over %u bytes",
			 BATCH_LENGTH_MAX);
	else if (frame == SR_FRAME_LAST)
		receive_batch(channel, sr_reader_of(channel->in.data, channel->in.length));
	else
		return;
	channel->in_batch = false;
	sr_writer_free(&channel->in);
}

void sr_channel_input(struct sr_channel *channel, enum sr_frame frame, struct sr_reader data)
{
	if (frame == SR_FRAME_UP || frame == SR_FRAME_DOWN)
		sr_channel_set_up(channel, frame == SR_FRAME_UP);
	else if (!channel->up)
		return;

	if (frame == SR_FRAME_WHOLE) {
		receive_batch(channel, data);
	} else if (frame == SR_FRAME_FIRST || frame == SR_FRAME_MIDDLE || frame == SR_FRAME_LAST) {
		receive_fragment(channel, frame, data);
	} else if (frame == SR_FRAME_ACK && channel->unacknowledged) {
		if (channel->unacknowledged-- == WINDOW && channel->writable)
			channel->writable();
	}
}
