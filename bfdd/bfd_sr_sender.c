// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: sends a probe over a segment list.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <sys/random.h>

#include "lib/network.h"

#include "bfdd/bfd_sr_route.h"
#include "bfdd/bfd_sr_sender.h"
#include "bfdd/bfd_sr_socket.h"
#include "bfdd/bfd_sr_time.h"
#include "bfdd/bfd_sr_zebra.h"

/* The same in every network namespace. */
#define LOOPBACK_IFINDEX 1

static size_t senders;

void bfd_sr_sender_open(struct bfd_sr_sender *sender, const struct sr_probe *probe)
{
	sender->probe = probe;
	bfd_sr_zebra_hold(probe->list);
	senders++;
}

void bfd_sr_sender_close(struct bfd_sr_sender *sender)
{
	bfd_sr_zebra_release(sender->probe->list);
	if (!--senders)
		bfd_sr_sockets_close();
}

/* The encapsulation source, and otherwise what the kernel would choose. */
static void choose_addresses(struct bfd_sr_sender *sender, const struct in6_addr *source)
{
	struct ipaddr first = { .ipa_type = IPADDR_V6,
				.ipaddr_v6 = sender->probe->list->sids[0].address };
	const struct ipaddr *targets[] = { &sender->probe->endpoint,
					   sender->way ? &sender->way->gate : &first };

	sender->source = *source;
	sender->starts_here = !sender->way && bfd_sr_route_sid(&first.ipaddr_v6);
	sender->ipv4 = sender->ipv6 = (struct ipaddr){};
	if (!IN6_IS_ADDR_UNSPECIFIED(source))
		sender->ipv6 = (struct ipaddr){ .ipa_type = IPADDR_V6, .ipaddr_v6 = *source };
	for (size_t i = 0; i < array_size(targets); i++) {
		struct ipaddr *ours = IS_IPADDR_V4(targets[i]) ? &sender->ipv4 : &sender->ipv6;

		if (IS_IPADDR_NONE(ours))
			*ours = bfd_sr_route_source(targets[i]);
	}
}

const char *bfd_sr_sender_prepare(struct bfd_sr_sender *sender, bool anew)
{
	const struct in6_addr *source = bfd_sr_zebra_source();

	if (!source)
		return "zebra has not answered";
	if (sender->probe->list->plane == SR_PLANE_MPLS) {
		sender->way = bfd_sr_zebra_way(sender->probe->list);
		if (!sender->way)
			return "its first label leads to no neighbor";
	}
	sender->port = bfd_sr_socket_port();
	if (!sender->port)
		return safe_strerror(errno);

	if (anew || !IPV6_ADDR_SAME(source, &sender->source))
		choose_addresses(sender, source);
	return NULL;
}

bool bfd_sr_sender_send(const struct bfd_sr_sender *sender, enum bfd_sr_shape shape, int64_t *when)
{
	/* Linux runs a SID only for a packet that arrives, as one does from the loopback device. */
	static const struct sr_label_way loopback = { .ifindex = LOOPBACK_IFINDEX };
	const struct sr_label_way *way = sender->way;
	struct sr_writer packet = {};
	uint16_t protocol = bfd_sr_packet_build(&packet, sender, shape);
	bool ipv4 = shape == BFD_SR_SHAPE_IPV4;
	bool tapped = bfd_sr_loops_back(sender->payload) && (ipv4 || !way);
	bool sent = protocol && (!tapped || bfd_sr_socket_tap(ipv4 ? AF_INET : AF_INET6)) &&
		    bfd_sr_socket_send(&packet, protocol, sender->starts_here ? &loopback : way,
				       when);

	sr_writer_free(&packet);
	return sent;
}

uint64_t bfd_sr_unguessable(void)
{
	uint64_t value;

	if (getrandom(&value, sizeof(value), GRND_NONBLOCK) != sizeof(value))
		value = (uint64_t)frr_weak_random() << 32 ^ frr_weak_random() ^ bfd_sr_now();
	return value;
}
