// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the bytes of probes, and of what comes back.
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

/* The low bits of a probe's discriminator are its shape. */
#define BFD_SR_SHAPE_MASK 3U

struct bfd_sr_sender {
	const struct sr_probe *probe;
	/* For SR-MPLS. */
	const struct sr_label_way *way;
	/* Ours; either can be without a family. */
	struct ipaddr ipv4, ipv6;
	uint16_t port;
	uint32_t discriminator;
	bool up;
	/* An echo brings these back. */
	uint64_t secret, sequence;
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

#endif /* _FRR_BFD_SR_PACKET_H */
