// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of STAMP.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/prefix.h"

#include "bfdd/bfd_sr_stamp.h"

#define BILLION INT64_C(1000000000)
/* Seconds from 1900 to 1970. */
#define NTP_EPOCH 2208988800U

/* RFC 4656 4.1.2: not known to be synchronized, in NTP's format, and good to a millisecond. */
#define ERROR_ESTIMATE (22 << 8 | 1)
#define ERROR_PTP      0x4000

#define SENDER_MBZ_SIZE 28

/* RFC 8972 4, and RFC 9503 3 */
#define TLV_UNRECOGNIZED     0x80
#define TLV_MALFORMED	     0x40
#define TLV_PADDING	     1
#define TLV_DESTINATION_NODE 9

static const uint8_t zeros[SENDER_MBZ_SIZE];

uint64_t bfd_sr_stamp_time(int64_t timestamp)
{
	uint64_t seconds = timestamp / BILLION + NTP_EPOCH, rest = timestamp % BILLION;

	return seconds << 32 | (rest << 32) / BILLION;
}

/* RFC 8972 3, figure 1 */
void bfd_sr_stamp_put(struct sr_writer *w, uint32_t sequence, uint64_t time, uint16_t session)
{
	sr_put32(w, sequence);
	sr_put64(w, time);
	sr_put16(w, ERROR_ESTIMATE);
	sr_put16(w, session);
	sr_put(w, zeros, sizeof(zeros));
}

/* Seconds wrap, so they are subtracted first. */
static int64_t elapsed(uint64_t from, uint64_t to, bool ptp)
{
	int64_t seconds = (int32_t)((to >> 32) - (from >> 32));
	int64_t rest = (int64_t)(uint32_t)to - (uint32_t)from;

	return seconds * BILLION + (ptp ? rest : rest * BILLION / (INT64_C(1) << 32));
}

/* RFC 8762 4.3.1. A TWAMP Light reflector may end its packet after the TTL (RFC 8762 4.6). */
bool bfd_sr_stamp_read(struct bfd_sr_reflection *reflection, struct sr_reader r)
{
	uint64_t sent;
	bool ptp;

	sr_skip(&r, 4);
	sent = sr_get64(&r);
	ptp = sr_get16(&r) & ERROR_PTP;
	sr_skip(&r, 2);
	reflection->residence = elapsed(sr_get64(&r), sent, ptp);
	reflection->sequence = sr_get32(&r);
	reflection->time = sr_get64(&r);
	sr_skip(&r, 5);
	return !r.failed;
}

static uint8_t judge_destination(struct sr_reader value, const struct in6_addr *to)
{
	const uint8_t *end = to->s6_addr + IPV6_MAX_BYTELEN;

	if (value.left != IPV4_MAX_BYTELEN && value.left != IPV6_MAX_BYTELEN)
		return TLV_MALFORMED;
	if ((value.left == IPV4_MAX_BYTELEN) != !!IN6_IS_ADDR_V4MAPPED(to))
		return TLV_UNRECOGNIZED;
	return memcmp(value.data, end - value.left, value.left) != 0 ? TLV_UNRECOGNIZED : 0;
}

/* Each is copied, with the flags that say what we made of it. */
static void reflect_tlvs(struct sr_writer *w, struct sr_reader r, const struct in6_addr *to)
{
	uint8_t flags = 0;

	if (r.left)
		sr_put(w, r.data, r.left);
	while (r.left && !CHECK_FLAG(flags, TLV_MALFORMED)) {
		uint8_t *copy = w->data + w->length - r.left, type;
		struct sr_reader value;

		sr_skip(&r, 1);
		type = sr_get8(&r);
		value = sr_get_reader(&r, sr_get16(&r));
		flags = type == TLV_PADDING || type == TLV_DESTINATION_NODE ? 0 : TLV_UNRECOGNIZED;
		if (r.failed)
			flags |= TLV_MALFORMED;
		else if (type == TLV_DESTINATION_NODE)
			flags = judge_destination(value, to);
		*copy = flags;
	}
}

/*
 * One forged packet must not set two services answering each other for ever. So those on
 * well-known ports get no answer, and neither does another reflector's reflection.
 */
static bool may_loop(uint16_t port, struct sr_reader mbz)
{
	if (port == BFD_SR_STAMP_PORT)
		return memcmp(mbz.data, zeros, sizeof(zeros)) != 0;
	return port < IPPORT_RESERVED;
}

static bool is_multicast(const struct in6_addr *address)
{
	return IN6_IS_ADDR_MULTICAST(address) ||
	       (IN6_IS_ADDR_V4MAPPED(address) && address->s6_addr[12] >> 4 == 0xe);
}

/* Stateless: the sequence number is the sender's. */
bool bfd_sr_stamp_reflect(struct sr_writer *w, const struct bfd_sr_datagram *request, int64_t now)
{
	struct sr_reader r = request->data;
	uint32_t sequence = sr_get32(&r);
	uint64_t time = sr_get64(&r);
	uint16_t error = sr_get16(&r);
	uint16_t session = sr_get16(&r);
	struct sr_reader mbz = sr_get_reader(&r, SENDER_MBZ_SIZE);

	if (r.failed || may_loop(ntohs(request->from.sin6_port), mbz) ||
	    is_multicast(&request->to) || is_multicast(&request->from.sin6_addr))
		return false;

	sr_put32(w, sequence);
	sr_put64(w, bfd_sr_stamp_time(now));
	sr_put16(w, ERROR_ESTIMATE);
	sr_put16(w, session);
	sr_put64(w, bfd_sr_stamp_time(request->timestamp));
	sr_put32(w, sequence);
	sr_put64(w, time);
	sr_put16(w, error);
	sr_put16(w, 0);
	sr_put32(w, (uint32_t)request->hop_limit << 24);
	reflect_tlvs(w, r, &request->to);
	return true;
}
