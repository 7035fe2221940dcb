// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of probes, and of what comes back.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_PACKET_H
#define _FRR_BFD_SR_PACKET_H

#include "lib/sr_policy_probe.h"

/*
 * A list does not say what its last SID does. End needs a further segment, and a SID that
 * decapsulates refuses one, so no one packet suits both. A session tries each shape that it can
 * build, and keeps to the first that is answered.
 */
enum bfd_sr_shape {
	/* SRv6: one SRH has all the segments. SR-MPLS: S-BFD to a loopback address. */
	BFD_SR_SHAPE_DIRECT,
	/* The list carries a packet of that family, which goes the rest of the way. */
	BFD_SR_SHAPE_IPV6,
	BFD_SR_SHAPE_IPV4,
	BFD_SR_SHAPES,
};

#define BFD_SR_SBFD_PORT 7784

/* The low bits of a probe's discriminator are its shape. */
#define BFD_SR_SHAPE_MASK 3U

enum bfd_sr_payload {
	/* For liveness. */
	BFD_SR_PAYLOAD_ECHO,
	BFD_SR_PAYLOAD_SBFD,
	/* A test's token: in an echo, or to a port of the endpoint where nothing listens. */
	BFD_SR_PAYLOAD_TEST,
	BFD_SR_PAYLOAD_TRACE,
	/* The token is its timestamp. */
	BFD_SR_PAYLOAD_STAMP,
};

/* What comes before a test's token. It is no echo of liveness, and no BFD packet. */
#define BFD_SR_TEST_HEAD 0x02000000U

static inline bool bfd_sr_loops_back(enum bfd_sr_payload payload)
{
	return payload == BFD_SR_PAYLOAD_ECHO || payload == BFD_SR_PAYLOAD_TEST;
}

struct bfd_sr_sender {
	const struct sr_probe *probe;
	enum bfd_sr_payload payload;
	/* For SR-MPLS. */
	const struct sr_label_way *way;
	/* Ours; either can be without a family. */
	struct ipaddr ipv4, ipv6;
	/* The encapsulation source when those were chosen, and whether the first SID was ours. */
	struct in6_addr source;
	bool starts_here;
	uint16_t port;
	uint32_t discriminator;
	bool up;
	/* An echo brings these back. A test's token is its secret. */
	uint64_t secret, sequence;

	/* As in struct sr_test. With a hop limit, the packet also expires where it is unwrapped. */
	uint16_t size;
	uint8_t hop_limit, labels;
};

/* Appends the packet, and returns its EtherType; 0 if the probe has no such shape. */
extern uint16_t bfd_sr_packet_build(struct sr_writer *w, const struct bfd_sr_sender *sender,
				    enum bfd_sr_shape shape);

struct bfd_sr_reply {
	enum sr_probe_mode mode;
	uint32_t discriminator;

	/* An echo's. */
	uint64_t secret, sequence;
	uint8_t segments_left;

	/* A reflector's. */
	uint32_t reflector;
	uint32_t min_interval_us;
	bool in_service;
};

/* Both fail on anything but a well-formed reply. This one takes a UDP payload from that port. */
extern bool bfd_sr_reply_read(struct bfd_sr_reply *reply, uint16_t port, struct sr_reader r);
/* This one takes an IPv4 packet, or an IPv6 packet with an SRH. */
extern bool bfd_sr_reply_read_packet(struct bfd_sr_reply *reply, struct sr_reader r);

/* An S-BFD or STAMP packet at the last SID before its reflector's address. */
struct bfd_sr_request {
	struct in6_addr from, sid, to;
	/* A tap shares its packet with Linux, whose End SID has changed it already. sid is lost. */
	bool advanced;
	uint8_t hop_limit;
	/* An S-BFD reflector's. */
	uint32_t discriminator;
	struct sr_reader udp;
};

/* Takes an IPv6 packet, and fails on any other than such a one to that port. */
extern bool bfd_sr_request_read(struct bfd_sr_request *request, uint16_t port, struct sr_reader r);
/* Appends it as a packet straight to the reflector. */
extern void bfd_sr_request_put(struct sr_writer *w, const struct bfd_sr_request *request);

#endif /* _FRR_BFD_SR_PACKET_H */
