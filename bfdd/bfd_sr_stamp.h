// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of STAMP, in unauthenticated mode (RFC 8762 and RFC 8972).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_STAMP_H
#define _FRR_BFD_SR_STAMP_H

#include "lib/sr_policy_buffer.h"

#define BFD_SR_STAMP_PORT 862
#define BFD_SR_STAMP_SIZE 44

/* NTP's format, from nanoseconds since 1970. */
extern uint64_t bfd_sr_stamp_time(int64_t timestamp);

extern void bfd_sr_stamp_put(struct sr_writer *w, uint32_t sequence, uint64_t time,
			     uint16_t session);

struct bfd_sr_reflection {
	/* The sender's. */
	uint32_t sequence;
	uint64_t time;
	/* Nanoseconds in the reflector. */
	int64_t residence;
};

extern bool bfd_sr_stamp_read(struct bfd_sr_reflection *reflection, struct sr_reader r);

/* A UDP payload, or a packet, and how it arrived. */
struct bfd_sr_datagram {
	struct sr_reader data;
	/* IPv4 addresses are mapped. */
	struct sockaddr_in6 from;
	struct in6_addr to;
	uint8_t hop_limit;
	int64_t timestamp;
};

/* Appends the answer, which is exactly as long as the request; or fails, if that gets none. */
extern bool bfd_sr_stamp_reflect(struct sr_writer *w, const struct bfd_sr_datagram *request,
				 int64_t now);

#endif /* _FRR_BFD_SR_STAMP_H */
