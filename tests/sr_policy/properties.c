// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a parser stays within its input, and what it accepts survives encoding.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/stream.h"
#include "lib/sr_policy_channel.h"
#include "lib/sr_policy_probe.h"
#include "lib/sr_policy_settings.h"
#include "lib/sr_policy_show.h"
#include "tests/sr_policy/properties.h"

#define COLOR 300

static void same_then_free(struct sr_writer *a, struct sr_writer *b)
{
	assert(a->length == b->length && !memcmp(a->data, b->data, a->length));
	sr_writer_free(a);
	sr_writer_free(b);
}

static void check_json_is_ascii(const struct sr_path *path)
{
	json_object *json = json_object_new_object();

	sr_path_json(json, path);
	check_printable(json_object_to_json_string(json));
	json_object_free(json);
}

bool check_attribute(const uint8_t *data, size_t length)
{
	const struct sr_code_points *codes = &sr_default_code_points;
	struct sr_writer first = {}, second = {};
	struct sr_verdict verdict;
	struct sr_path *path = sr_wire_decode(data, length, COLOR, codes, &verdict);

	assert(!path == !!verdict.fault && verdict.fault < SR_FAULTS);
	assert(verdict.offset + verdict.length <= length);
	if (!path)
		return false;

	check_json_is_ascii(path);
	/* Without its unknown sub-TLVs, a path may be incomplete. */
	if (!verdict.unknown && sr_wire_encode(&first, path, codes)) {
		sr_path_free(&path);
		path = sr_wire_decode(first.data, first.length, COLOR, codes, &verdict);
		assert(path && !verdict.unknown);
		sr_wire_encode(&second, path, codes);
		same_then_free(&first, &second);
	}
	sr_writer_free(&first);
	sr_path_free(&path);
	return true;
}

static bool check_nlri_of(afi_t afi, struct sr_reader r)
{
	bool sound = true;

	while (r.left) {
		const struct sr_reader before = r;
		struct sr_writer read = {}, written = {};
		struct sr_nlri nlri;
		enum sr_fault fault = sr_nlri_decode(&r, afi, &nlri);

		if (fault == SR_FAULT_TRUNCATED)
			return false;
		assert(r.left < before.left);
		sound &= !fault;
		if (fault)
			continue;
		sr_put(&read, before.data, before.left - r.left);
		sr_nlri_encode(&written, &nlri);
		same_then_free(&read, &written);
	}
	return sound;
}

bool check_nlri(const uint8_t *data, size_t length)
{
	bool ipv4 = check_nlri_of(AFI_IP, sr_reader_of(data, length));
	bool ipv6 = check_nlri_of(AFI_IP6, sr_reader_of(data, length));

	return ipv4 || ipv6;
}

/* It has no room to spare, so that ASan sees a read past its end. */
static struct stream *stream_of(struct sr_reader r)
{
	struct stream *s = stream_new(r.left + 1);

	stream_putc(s, 0);
	if (r.left)
		stream_put(s, r.data, r.left);
	stream_forward_getp(s, 1);
	return s;
}

/* They end a route or a nexthop update. */
static bool recode_route_colors(struct sr_reader r, struct sr_writer *w)
{
	struct stream *s = stream_of(r);
	struct sr_colors colors;
	bool sound = sr_colors_decode(s, &colors);

	if (sound) {
		size_t length = r.left - STREAM_READABLE(s);

		stream_reset(s);
		sr_colors_encode(s, colors.entries, colors.count);
		assert(stream_get_endp(s) == length);
		sr_put(w, STREAM_DATA(s), length);
	}
	stream_free(s);
	return sound;
}

#define RECODE(name)                                                                               \
	do {                                                                                       \
		sr_get_##name(&r, &name);                                                          \
		if (!r.failed)                                                                     \
			sr_put_##name(w, &name);                                                   \
	} while (0)

bool recode_record(enum record_kind kind, struct sr_reader r, struct sr_writer *w)
{
	struct sr_path_message path_message;
	struct sr_policy_message policy_message;
	struct sr_result result;
	struct sr_bsid_message bsid_message;
	struct sr_steering_question steering_question;
	struct sr_steering steering;
	struct sr_settings settings;
	struct sr_probe probe;
	struct sr_label_way label_way;
	struct sr_path *path;

	switch (kind) {
	case RECORD_PATH:
		RECODE(path_message);
		path = r.failed ? NULL : sr_path_message_path(&path_message);
		sr_path_free(&path);
		break;
	case RECORD_POLICY:
		RECODE(policy_message);
		sr_policy_message_clear(&policy_message);
		break;
	case RECORD_RESULT:
		RECODE(result);
		break;
	case RECORD_BSID:
		RECODE(bsid_message);
		break;
	case RECORD_STEERING:
		RECODE(steering);
		break;
	case RECORD_STEERING_QUESTION:
		RECODE(steering_question);
		break;
	case RECORD_SETTINGS:
		RECODE(settings);
		sr_settings_free(&settings);
		break;
	case RECORD_PROBE:
		RECODE(probe);
		sr_probe_free(&probe);
		break;
	case RECORD_LABEL_WAY:
		RECODE(label_way);
		break;
	case RECORD_ROUTE_COLORS:
		return recode_route_colors(r, w);
	case RECORD_KINDS:
		return false;
	}
	return !r.failed;
}

bool check_record(const uint8_t *data, size_t length)
{
	struct sr_reader r = sr_reader_of(data, length);
	enum record_kind kind = sr_get8(&r) % RECORD_KINDS;
	struct sr_writer first = {}, second = {};
	bool sound;

	if (!recode_record(kind, r, &first))
		return false;
	sound = recode_record(kind, sr_reader_of(first.data, first.length), &second);
	assert(sound);
	same_then_free(&first, &second);
	return true;
}

static unsigned int sound_records;

static void receive(enum sr_record type, struct sr_reader *r)
{
	struct sr_writer copy = {};

	r->failed = !recode_record((unsigned int)type % RECORD_KINDS, *r, &copy);
	sound_records += !r->failed;
	sr_writer_free(&copy);
}

bool check_channel(const uint8_t *data, size_t length)
{
	struct sr_channel channel = { .remote = SR_DAEMON_ZEBRA, .receive = receive };
	struct zclient zclient = { .sock = -1, .obuf = stream_new(ZEBRA_HEADER_SIZE + 2) };
	struct sr_reader r = sr_reader_of(data, length);

	sound_records = 0;
	sr_client_open(&zclient, &channel);
	while (r.left && !r.failed) {
		zclient.ibuf = stream_of(sr_get_reader(&r, sr_get8(&r)));
		sr_client_read(ZEBRA_SR_POLICY_MESSAGE, &zclient, STREAM_READABLE(zclient.ibuf),
			       VRF_DEFAULT);
		stream_free(zclient.ibuf);
		assert(channel.in.length <= length && !channel.unacknowledged);
		assert(channel.up || !channel.in.length);
	}
	sr_client_close();
	stream_free(zclient.obuf);
	return sound_records;
}
