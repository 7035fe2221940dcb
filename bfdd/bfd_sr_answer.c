// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of what answers a test.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <netinet/icmp6.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>

#include "bfdd/bfd_sr_answer.h"
#include "bfdd/bfd_sr_packet.h"
#include "bfdd/bfd_sr_stamp.h"

/* Each binding SID on the way adds one. */
#define HEADERS_MAX 8

static bool read_payload(struct bfd_sr_answer *answer, struct sr_reader *r)
{
	uint32_t head = sr_get32(r);

	answer->token = sr_get64(r);
	return !r->failed && head == BFD_SR_TEST_HEAD;
}

/* Each of these returns the protocol of what follows. */
static uint8_t read_ipv4(struct sr_reader *r, struct ipaddr *destination)
{
	struct ip header;

	sr_get(r, &header, sizeof(header));
	r->failed |= header.ip_v != IPVERSION || header.ip_hl * 4U < sizeof(header) ||
		     (ntohs(header.ip_off) & IP_OFFMASK);
	if (!r->failed)
		sr_skip(r, header.ip_hl * 4U - sizeof(header));
	*destination = (struct ipaddr){ .ipa_type = IPADDR_V4, .ipaddr_v4 = header.ip_dst };
	return header.ip_p;
}

static uint8_t read_ipv6(struct sr_reader *r, struct ipaddr *destination, uint8_t *segments_left)
{
	struct ip6_hdr header;
	struct ip6_rthdr srh;

	sr_get(r, &header, sizeof(header));
	r->failed |= header.ip6_vfc >> 4 != 6;
	*destination = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = header.ip6_dst };
	if (header.ip6_nxt != IPPROTO_ROUTING)
		return header.ip6_nxt;

	sr_get(r, &srh, sizeof(srh));
	sr_skip(r, 8 * (srh.ip6r_len + 1U) - sizeof(srh));
	*segments_left = srh.ip6r_segleft;
	return srh.ip6r_nxt;
}

static bool read_packet(struct bfd_sr_answer *answer, struct sr_reader *r)
{
	struct sr_reader ahead = *r;
	uint8_t next = sr_get8(&ahead) >> 4 == IPVERSION ? IPPROTO_IPIP : IPPROTO_IPV6;

	while ((next == IPPROTO_IPIP || next == IPPROTO_IPV6) && answer->headers < HEADERS_MAX) {
		struct ipaddr destination;
		uint8_t segments_left = 0;

		next = next == IPPROTO_IPIP ? read_ipv4(r, &destination)
					    : read_ipv6(r, &destination, &segments_left);
		if (!answer->headers++) {
			answer->destination = destination;
			answer->segments_left = segments_left;
		}
	}
	sr_skip(r, 8);
	return next == IPPROTO_UDP && read_payload(answer, r);
}

/* Both give SR_OUTCOME_LOST for what says nothing of the path. */
static enum sr_outcome icmp_outcome(uint8_t type, uint8_t code)
{
	if (type == ICMP_TIMXCEED && code == ICMP_TIMXCEED_INTRANS)
		return SR_OUTCOME_EXPIRED;
	if (type != ICMP_UNREACH)
		return SR_OUTCOME_LOST;
	if (code == ICMP_UNREACH_NEEDFRAG)
		return SR_OUTCOME_TOO_BIG;
	return code == ICMP_UNREACH_PORT ? SR_OUTCOME_ARRIVED : SR_OUTCOME_UNREACHABLE;
}

static enum sr_outcome icmpv6_outcome(uint8_t type, uint8_t code)
{
	/* zebra's firewall changes the code, to keep its tunnel from answering. */
	if (type == ICMP6_TIME_EXCEEDED && code != ICMP6_TIME_EXCEED_REASSEMBLY)
		return SR_OUTCOME_EXPIRED;
	if (type == ICMP6_PACKET_TOO_BIG)
		return SR_OUTCOME_TOO_BIG;
	if (type != ICMP6_DST_UNREACH)
		return SR_OUTCOME_LOST;
	return code == ICMP6_DST_UNREACH_NOPORT ? SR_OUTCOME_ARRIVED : SR_OUTCOME_UNREACHABLE;
}

static bool read_error(struct bfd_sr_answer *answer, struct sr_reader *r, bool ipv4)
{
	struct ipaddr ours;
	uint8_t type, code;

	if (ipv4 && read_ipv4(r, &ours) != IPPROTO_ICMP)
		return false;
	type = sr_get8(r);
	code = sr_get8(r);
	sr_skip(r, 6);
	answer->outcome = ipv4 ? icmp_outcome(type, code) : icmpv6_outcome(type, code);
	return answer->outcome != SR_OUTCOME_LOST && read_packet(answer, r);
}

static bool read_reflection(struct bfd_sr_answer *answer, struct sr_reader r)
{
	struct bfd_sr_reflection reflection;

	answer->reflected = bfd_sr_stamp_read(&reflection, r);
	answer->token = reflection.time;
	answer->sequence = reflection.sequence;
	answer->residence = reflection.residence;
	return answer->reflected;
}

bool bfd_sr_answer_read(struct bfd_sr_answer *answer, enum bfd_sr_carrier carrier, uint16_t port,
			struct sr_reader r)
{
	*answer = (struct bfd_sr_answer){ .outcome = SR_OUTCOME_RETURNED };
	if (carrier == BFD_SR_CARRIER_IP)
		return read_packet(answer, &r);
	if (carrier != BFD_SR_CARRIER_UDP_PAYLOAD)
		return read_error(answer, &r, carrier == BFD_SR_CARRIER_ICMP);
	return port == BFD_SR_STAMP_PORT ? read_reflection(answer, r) : read_payload(answer, &r);
}
