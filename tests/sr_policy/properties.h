// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what must hold of each parser for any input, in unit tests and under the fuzzer.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_PROPERTIES_H
#define _FRR_TESTS_SR_POLICY_PROPERTIES_H

#include "lib/sr_policy_buffer.h"

/* The first octet of check_record()'s input. */
enum record_kind {
	RECORD_PATH,
	RECORD_POLICY,
	RECORD_RESULT,
	RECORD_BSID,
	RECORD_STEERING,
	RECORD_SETTINGS,
	RECORD_PROBE,
	RECORD_LABEL_WAY,
	RECORD_ROUTE_COLORS,
	RECORD_STEERING_QUESTION,
	RECORD_KINDS,
};

/* Names from the wire stay text. */
static inline void check_printable(const char *text)
{
	for (; *text; text++)
		assert(*text >= ' ' && *text <= '~');
}

/* Each returns whether the input is well formed, and aborts if a property is broken. */
extern bool check_attribute(const uint8_t *data, size_t length);
extern bool check_nlri(const uint8_t *data, size_t length);
extern bool check_record(const uint8_t *data, size_t length);
/* zapi messages as a client reads them, each after an octet with its length. */
extern bool check_channel(const uint8_t *data, size_t length);
/* What comes back to bfdd: as a UDP payload from either port, and as a packet. */
extern bool check_reply(const uint8_t *data, size_t length);
/* What answers a test, a request to the STAMP reflector, and the records of both. */
extern bool check_oam(const uint8_t *data, size_t length);
/* A Packet Too Big, as zebra reads it. */
extern bool check_icmp(const uint8_t *data, size_t length);

/* What libFuzzer calls, in fuzz.c. */
extern int LLVMFuzzerInitialize(int *argc, char ***argv);
extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length);

/* Decodes a record, and if it is well formed encodes it again. */
extern bool recode_record(enum record_kind kind, struct sr_reader r, struct sr_writer *w);

#endif /* _FRR_TESTS_SR_POLICY_PROPERTIES_H */
