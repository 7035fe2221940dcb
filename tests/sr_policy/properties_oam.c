// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what must hold of the parsers of ping, traceroute and STAMP for any input.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd_sr_answer.h"
#include "bfdd/bfd_sr_packet.h"
#include "bfdd/bfd_sr_stamp.h"
#include "tests/sr_policy/properties.h"

#define ECHO_PORT  3785
#define SBFD_PORT  7784
#define REPLY_SIZE 24

bool check_reply(const uint8_t *data, size_t length)
{
	struct sr_reader r = sr_reader_of(data, length);
	struct bfd_sr_reply echo, reflection, packet;
	bool is_echo = bfd_sr_reply_read(&echo, ECHO_PORT, r);
	bool is_reflection = bfd_sr_reply_read(&reflection, SBFD_PORT, r);
	bool is_packet = bfd_sr_reply_read_packet(&packet, r);
	struct bfd_sr_request request;
	bool is_request = bfd_sr_request_read(&request, SBFD_PORT, r);

	if (is_request) {
		struct sr_writer plain = {};

		/* It has lost its SRH. */
		bfd_sr_request_put(&plain, &request);
		assert(plain.length + 8 + 16 <= length);
		sr_writer_free(&plain);
	}
	assert(!is_echo || (length == REPLY_SIZE && echo.mode == SR_PROBE_ECHO));
	assert(!is_reflection || (length >= REPLY_SIZE && reflection.mode == SR_PROBE_SBFD));
	assert(!is_packet || (length >= 20 + 8 + REPLY_SIZE && packet.mode == SR_PROBE_ECHO));
	/* Neither can pass for the other. */
	assert(!is_echo || !is_reflection);
	return is_echo || is_reflection || is_packet || is_request;
}

static bool check_answers(struct sr_reader r)
{
	struct bfd_sr_answer answer;
	bool any = bfd_sr_answer_read(&answer, BFD_SR_CARRIER_UDP_PAYLOAD, BFD_SR_STAMP_PORT, r);

	assert(!any || (answer.reflected && r.left > 40));
	for (enum bfd_sr_carrier carrier = 0; carrier < BFD_SR_CARRIERS; carrier++) {
		if (!bfd_sr_answer_read(&answer, carrier, 0, r))
			continue;
		any = true;
		assert(!answer.reflected && r.left >= 12 + 20U * answer.headers);
		assert((answer.outcome == SR_OUTCOME_RETURNED) == (carrier < BFD_SR_CARRIER_ICMP));
	}
	return any;
}

/* The reflection is no larger than the request, and no reflector answers it. */
static bool check_reflector(struct sr_reader r)
{
	struct bfd_sr_datagram request = { .data = r, .timestamp = 1 };
	struct sr_writer reply = {}, again = {};
	bool answered, loops;

	request.from.sin6_port = htons(BFD_SR_STAMP_PORT);
	answered = bfd_sr_stamp_reflect(&reply, &request, 2);
	assert(reply.length == (answered ? r.left : 0));
	request.data = sr_reader_of(reply.data, reply.length);
	loops = bfd_sr_stamp_reflect(&again, &request, 3);
	assert(!loops);
	sr_writer_free(&reply);
	return answered;
}

/* What is accepted is written as it was read, up to the probe, which has a check of its own. */
#define RECODES(type, name, cleanup)                                                               \
	({                                                                                         \
		struct sr_reader in = r;                                                           \
		struct sr_writer out = {};                                                         \
		struct type value;                                                                 \
		sr_get_##name(&in, &value);                                                        \
		if (!in.failed)                                                                    \
			sr_put_##name(&out, &value);                                               \
		assert(out.length <= r.left && (in.failed || !memcmp(out.data, r.data, 5)));       \
		cleanup;                                                                           \
		sr_writer_free(&out);                                                              \
		!in.failed;                                                                        \
	})

static bool check_records(struct sr_reader r)
{
	bool any = RECODES(sr_test, test, sr_probe_free(&value.probe));

	any |= RECODES(sr_delay_request, delay_request, sr_probe_free(&value.probe));
	any |= RECODES(sr_test_result, test_result, (void)0);
	any |= RECODES(sr_delay_figures, delay_figures, (void)0);
	return any;
}

bool check_oam(const uint8_t *data, size_t length)
{
	struct sr_reader r = sr_reader_of(data, length);
	bool any = check_answers(r);

	any |= check_reflector(r);
	any |= check_records(r);
	return any;
}
