// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the tests and delay measurements of a segment list, which pathd asks of bfdd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The caller of an sr_get_*() frees the probe in it, also if the reader failed.
 */

#ifndef _FRR_SR_POLICY_OAM_H
#define _FRR_SR_POLICY_OAM_H

#include "lib/sr_policy_probe.h"

#define SR_TEST_SIZE_MAX 16000

enum sr_test_kind {
	/* Over the list and back, as an echo of liveness. */
	SR_TEST_ECHO,
	/* With a hop limit. SR-MPLS tries higher and higher ones, until one is answered. */
	SR_TEST_TRACE,
	/* With a hop limit that takes it past the list, on the way to the endpoint. */
	SR_TEST_TRACE_BEYOND,
	/* To the endpoint's reflector (RFC 8762). */
	SR_TEST_STAMP,
};

/* One try. bfdd gives exactly one result for it. */
struct sr_test {
	enum sr_test_kind kind;
	/* As long on the wire as a steered packet of this size; 0 for no padding. */
	uint16_t size;
	uint8_t hop_limit;
	/* An SR-MPLS trace carries only so many of the list's labels. */
	uint8_t labels;
	/* Its interval is how long to wait for an answer. */
	struct sr_probe probe;
};

extern void sr_put_test(struct sr_writer *w, const struct sr_test *test);
extern void sr_get_test(struct sr_reader *r, struct sr_test *test);

enum sr_outcome {
	SR_OUTCOME_LOST,
	SR_OUTCOME_UNSENT,
	/* The probe itself is back, or its reflection. */
	SR_OUTCOME_RETURNED,
	/* The rest are routers' errors. This one shows that the probe got to the end. */
	SR_OUTCOME_ARRIVED,
	SR_OUTCOME_EXPIRED,
	SR_OUTCOME_UNREACHABLE,
	SR_OUTCOME_TOO_BIG,
};

struct sr_test_result {
	uint32_t id;
	enum sr_outcome outcome;
	/* Of the packet that was answered. */
	uint8_t hop_limit;
	uint32_t round_trip_us;
	/* Of an error: who sent it, unless our kernel did, and the destination in its quote. */
	struct ipaddr from, destination;
	/* Why it was not sent. */
	char error[64];
};

extern void sr_put_test_result(struct sr_writer *w, const struct sr_test_result *result);
extern void sr_get_test_result(struct sr_reader *r, struct sr_test_result *result);

enum sr_delay_verdict {
	SR_DELAY_UNKNOWN,
	SR_DELAY_WITHIN,
	SR_DELAY_EXCEEDED,
};

/* Lasts until it is deleted, or pathd goes. */
struct sr_delay_request {
	/* 0 if there is none. */
	uint32_t bound_us;
	/* That of an earlier bfdd, so that a restart does not cut the hysteresis short. */
	enum sr_delay_verdict verdict;
	struct sr_probe probe;
};

extern void sr_put_delay_request(struct sr_writer *w, const struct sr_delay_request *request);
extern void sr_get_delay_request(struct sr_reader *r, struct sr_delay_request *request);

/* bfdd sends these with each new verdict, and else at most once a second. */
struct sr_delay_figures {
	uint32_t id;
	/* A reflector answers; else the probes loop back. */
	bool stamp;
	enum sr_delay_verdict verdict;
	/* Probes that have been answered or given up, and the former alone. */
	uint64_t sent, received;
	/* The same for the latest few, from which the rest is taken. */
	uint8_t recent_sent, recent_received;
	uint32_t minimum_us, average_us, maximum_us, variation_us;
};

extern void sr_put_delay_figures(struct sr_writer *w, const struct sr_delay_figures *figures);
extern void sr_get_delay_figures(struct sr_reader *r, struct sr_delay_figures *figures);

#endif /* _FRR_SR_POLICY_OAM_H */
