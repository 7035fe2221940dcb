// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tests of a segment list.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A test sends a packet in each shape that may suit the list, and the first answer is its result.
 * Each packet has a token: the test's own, with the packet's number in the low bits.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_sender.h"
#include "bfdd/bfd_sr_socket.h"
#include "bfdd/bfd_sr_test.h"
#include "bfdd/bfd_sr_time.h"

DEFINE_MTYPE_STATIC(BFDD, SR_TEST, "SR Policy test");

#define ROUNDS_PER_SECOND 2000
/* Between the rounds of a sweep. A wait for zebra, or for a turn, doubles from there. */
#define STEP_MSEC     20
#define WAIT_MSEC_MAX 320
/* The highest TTL that a sweep gives a label. */
#define SWEEP_TTL_MAX 30
#define NUMBER_MASK   UINT64_C(0xff)

PREDECL_RBTREE_UNIQ(by_token);

struct packet {
	int64_t timestamp;
	enum bfd_sr_shape shape;
	uint8_t hop_limit;
};

struct test {
	struct bfd_sr_tests_item item;
	struct by_token_item token_item;
	struct bfd_sr_tester *tester;
	struct sr_test request;

	/* Set once the test is in the tree. */
	uint64_t token;
	uint32_t sequence;
	/* A darr. */
	struct packet *packets;

	/* The best that is known so far. */
	struct sr_test_result result;
	bool settled;
	/* The packet that it is of. */
	uint8_t number;
	int64_t deadline;
	long wait_msec;
	struct event *t_step, *t_end;
};

static int token_cmp(const struct test *a, const struct test *b)
{
	return numcmp(a->token, b->token);
}

DECLARE_DLIST(bfd_sr_tests, struct test, item);
DECLARE_RBTREE_UNIQ(by_token, struct test, token_item, token_cmp);

static struct by_token_head tokens;
static size_t testers;

static bool is_trace(const struct test *test)
{
	return test->request.kind == SR_TEST_TRACE || test->request.kind == SR_TEST_TRACE_BEYOND;
}

static bool is_mpls(const struct test *test)
{
	return test->tester->sender.probe->list->plane == SR_PLANE_MPLS;
}

static void test_free(struct test *test)
{
	event_cancel(&test->t_step);
	event_cancel(&test->t_end);
	if (test->token)
		by_token_del(&tokens, test);
	bfd_sr_tests_del(&test->tester->tests, test);
	darr_free(test->packets);
	XFREE(MTYPE_SR_TEST, test);
}

static void end_event(struct event *event)
{
	struct test *test = EVENT_ARG(event);
	struct bfd_sr_tester *tester = test->tester;
	enum sr_test_kind kind = test->request.kind;
	struct sr_test_result result;

	/* The answer may be here, and not yet read. */
	if (!test->settled || is_trace(test))
		bfd_sr_sockets_drain();
	result = test->result;
	if (result.outcome != SR_OUTCOME_RETURNED)
		tester->shapes[kind] = BFD_SR_SHAPES;
	test_free(test);
	tester->done(tester, kind, &result);
}

static void settle(struct test *test)
{
	test->settled = true;
	event_cancel(&test->t_step);
	event_cancel(&test->t_end);
	event_add_event(master, end_event, test, 0, &test->t_end);
}

/* An SRv6 packet that has lost its outer header, or is on its way home, has done the list. */
static bool has_arrived(const struct test *test, const struct packet *packet,
			const struct bfd_sr_answer *answer)
{
	if (!is_trace(test) || is_mpls(test))
		return false;
	if (packet->shape != BFD_SR_SHAPE_DIRECT)
		return answer->headers == 1;
	return !ipaddr_cmp(&answer->destination, &test->tester->sender.ipv6);
}

static bool belongs(const struct test *test, const struct bfd_sr_answer *answer)
{
	if (answer->reflected != (test->request.kind == SR_TEST_STAMP))
		return false;
	if (answer->reflected)
		return answer->sequence == test->sequence;
	/* A list may pass through this router. A reverse list may end in a SID of ours. */
	return answer->outcome != SR_OUTCOME_RETURNED ||
	       answer->segments_left <= (test->tester->sender.probe->reverse ? 1 : 0);
}

static uint32_t round_trip_us(int64_t elapsed, int64_t residence)
{
	if (residence > 0 && residence < elapsed)
		elapsed -= residence;
	/* The clock may have been set meanwhile. */
	return MIN(MAX(elapsed / 1000, 1), UINT32_MAX);
}

static void receive(enum bfd_sr_carrier carrier, const struct bfd_sr_datagram *datagram)
{
	struct test wanted = {}, *test;
	struct sr_test_result *result;
	const struct packet *packet;
	struct bfd_sr_answer answer;
	uint8_t number;

	if (!bfd_sr_answer_read(&answer, carrier, ntohs(datagram->from.sin6_port), datagram->data))
		return;
	wanted.token = answer.token & ~NUMBER_MASK;
	test = by_token_find(&tokens, &wanted);
	number = answer.token & NUMBER_MASK;
	if (!test || number >= darr_len(test->packets) || !belongs(test, &answer))
		return;
	/* Sockets are read in no order, and a trace's earlier packet says more. */
	if (test->settled && (!is_trace(test) || number >= test->number))
		return;

	test->number = number;
	packet = &test->packets[number];
	result = &test->result;
	*result = (struct sr_test_result){
		.id = result->id,
		.outcome = answer.outcome,
		.hop_limit = packet->hop_limit,
		.round_trip_us = round_trip_us(datagram->timestamp - packet->timestamp,
					       answer.residence),
	};
	if (answer.outcome == SR_OUTCOME_RETURNED) {
		test->tester->shapes[test->request.kind] = packet->shape;
	} else {
		result->from = (struct ipaddr){ .ipa_type = IPADDR_V6,
						.ipaddr_v6 = datagram->from.sin6_addr };
		if (carrier == BFD_SR_CARRIER_ICMP) {
			result->from = (struct ipaddr){ .ipa_type = IPADDR_V4 };
			ipv4_mapped_ipv6_to_ipv4(&datagram->from.sin6_addr,
						 &result->from.ipaddr_v4);
		}
		result->destination = answer.destination;
		if (has_arrived(test, packet, &answer))
			result->outcome = SR_OUTCOME_ARRIVED;
	}
	/* One shape of an echo can meet an error, while another is on its way back. */
	if (is_trace(test) || answer.outcome == SR_OUTCOME_RETURNED ||
	    answer.outcome == SR_OUTCOME_TOO_BIG)
		settle(test);
}

static bool send_packet(struct test *test, enum bfd_sr_payload payload, enum bfd_sr_shape shape)
{
	struct bfd_sr_sender sender = test->tester->sender;
	struct packet packet = { .shape = shape, .hop_limit = test->request.hop_limit };

	sender.payload = payload;
	sender.secret = test->token | darr_len(test->packets);
	sender.sequence = test->sequence;
	sender.discriminator = test->tester->session;
	sender.size = test->request.size;
	sender.labels = test->request.labels;
	/* Our own SID takes one off. */
	sender.hop_limit = is_trace(test) ? MIN(packet.hop_limit + sender.starts_here, MAXTTL) : 0;
	if (!bfd_sr_sender_send(&sender, shape, &packet.timestamp))
		return false;
	darr_push(test->packets, packet);
	return true;
}

/*
 * The packet for the endpoint goes first, and so is answered first. The others are for where it
 * dies: at a SID that decapsulates, at Linux's own End SID, or for want of its family.
 */
static void send_trace(struct test *test)
{
	bool mpls = is_mpls(test), within = test->request.kind == SR_TEST_TRACE;
	enum bfd_sr_shape onward = BFD_SR_SHAPE_DIRECT;

	if (mpls)
		onward = IS_IPADDR_V4(&test->tester->sender.probe->endpoint) ? BFD_SR_SHAPE_IPV4
									     : BFD_SR_SHAPE_IPV6;
	if (!send_packet(test, BFD_SR_PAYLOAD_TRACE, onward) || !mpls)
		onward = BFD_SR_SHAPES;
	for (enum bfd_sr_shape shape = 0; within && shape < BFD_SR_SHAPES; shape++)
		if (shape != onward)
			send_packet(test, BFD_SR_PAYLOAD_TEST, shape);
}

static void send_round(struct test *test)
{
	enum bfd_sr_shape known = test->tester->shapes[test->request.kind];
	bool stamp = test->request.kind == SR_TEST_STAMP;

	if (!test->token) {
		/* A reflector sends back the timestamp, whose lowest bits are a few nanoseconds. */
		test->token = stamp ? bfd_sr_stamp_time(bfd_sr_timestamp()) : bfd_sr_unguessable();
		test->token &= ~NUMBER_MASK;
		while (!test->token || by_token_add(&tokens, test))
			test->token += NUMBER_MASK + 1;
		test->sequence = stamp ? test->tester->stamp_sequence++ : 0;
	}

	errno = EADDRNOTAVAIL;
	if (is_trace(test))
		send_trace(test);
	else
		for (enum bfd_sr_shape shape = 0; shape < BFD_SR_SHAPES; shape++)
			if (known == BFD_SR_SHAPES || known == shape)
				send_packet(test,
					    stamp ? BFD_SR_PAYLOAD_STAMP : BFD_SR_PAYLOAD_TEST,
					    shape);
}

/* Returns NULL, or why the test must wait. */
static const char *prepare(struct test *test)
{
	static struct bfd_sr_rate rate;
	struct bfd_sr_tester *tester = test->tester;
	bool anew = !test->token && tester->shapes[test->request.kind] == BFD_SR_SHAPES;
	const char *problem = bfd_sr_sender_prepare(&tester->sender, false);

	if (problem)
		return problem;
	if (!bfd_sr_rate_allows(&rate, ROUNDS_PER_SECOND, bfd_sr_now()))
		return "too many probes are being sent";
	if (tester->errors && !bfd_sr_socket_errors())
		return safe_strerror(errno);
	return anew ? bfd_sr_sender_prepare(&tester->sender, true) : NULL;
}

static void step_event(struct event *event)
{
	struct test *test = EVENT_ARG(event);
	const char *problem = prepare(test);
	/* Linux drops a label whose TTL is over without a word, so nothing is gained by waiting. */
	bool sweeps = test->request.kind == SR_TEST_TRACE && is_mpls(test) && test->request.labels;

	if (!problem)
		send_round(test);
	if (test->settled)
		return;

	if (!darr_len(test->packets)) {
		test->result.outcome = !problem && errno == EMSGSIZE ? SR_OUTCOME_TOO_BIG
								     : SR_OUTCOME_UNSENT;
		strlcpy(test->result.error, problem ? problem : safe_strerror(errno),
			sizeof(test->result.error));
		if (!problem || bfd_sr_now() >= test->deadline)
			settle(test);
	} else if (!problem) {
		if (test->result.outcome == SR_OUTCOME_UNSENT)
			test->result = (struct sr_test_result){ .id = test->result.id };
		event_cancel(&test->t_end);
		event_add_timer_msec(master, end_event, test,
				     test->request.probe.settings.interval_ms, &test->t_end);
	}
	test->wait_msec = problem ? MIN(MAX(2 * test->wait_msec, STEP_MSEC), WAIT_MSEC_MAX)
				  : STEP_MSEC;
	if (!test->settled && (problem || (sweeps && test->request.hop_limit++ < SWEEP_TTL_MAX)))
		event_add_timer_msec(master, step_event, test, test->wait_msec, &test->t_step);
}

void bfd_sr_tester_run(struct bfd_sr_tester *tester, const struct sr_test *request)
{
	struct test *test = XCALLOC(MTYPE_SR_TEST, sizeof(*test));

	test->tester = tester;
	test->request = *request;
	test->result.id = request->probe.id;
	test->deadline = bfd_sr_now() + request->probe.settings.interval_ms * BFD_SR_MSEC;
	bfd_sr_tests_add_tail(&tester->tests, test);
	event_add_event(master, step_event, test, 0, &test->t_step);
}

void bfd_sr_tester_open(struct bfd_sr_tester *tester, const struct sr_probe *probe)
{
	if (!testers++)
		bfd_sr_sockets_measure(receive);
	bfd_sr_sender_open(&tester->sender, probe);
	bfd_sr_tests_init(&tester->tests);
	for (size_t kind = 0; kind < array_size(tester->shapes); kind++)
		tester->shapes[kind] = BFD_SR_SHAPES;
}

void bfd_sr_tester_close(struct bfd_sr_tester *tester)
{
	while (bfd_sr_tests_count(&tester->tests))
		test_free(bfd_sr_tests_first(&tester->tests));
	bfd_sr_tests_fini(&tester->tests);
	bfd_sr_sender_close(&tester->sender);
	if (!--testers)
		bfd_sr_sockets_measure(NULL);
}
