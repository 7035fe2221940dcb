// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of what answers a test: its own packet, a reflection, or an ICMP error.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_ANSWER_H
#define _FRR_BFD_SR_ANSWER_H

#include "lib/sr_policy_oam.h"

/* What the bytes start with. */
enum bfd_sr_carrier {
	BFD_SR_CARRIER_UDP_PAYLOAD,
	BFD_SR_CARRIER_IP,
	/* With its IPv4 header. */
	BFD_SR_CARRIER_ICMP,
	BFD_SR_CARRIER_ICMPV6,
	BFD_SR_CARRIERS,
};

struct bfd_sr_answer {
	enum sr_outcome outcome;
	/* As the test's packet had it. */
	uint64_t token;

	/* A reflection's. */
	bool reflected;
	uint32_t sequence;
	int64_t residence;

	/* Of a packet, whole or quoted: how many IP headers it has, and from the first. */
	uint8_t headers;
	uint8_t segments_left;
	struct ipaddr destination;
};

/* Fails on anything else. The port is the source of a UDP payload. */
extern bool bfd_sr_answer_read(struct bfd_sr_answer *answer, enum bfd_sr_carrier carrier,
			       uint16_t port, struct sr_reader r);

#endif /* _FRR_BFD_SR_ANSWER_H */
