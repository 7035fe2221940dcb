// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a stateless STAMP reflector.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Linux drops a packet whose next segment, after End, is an address of the same router. So beside
 * the UDP socket, a tap catches those, as one does for S-BFD.
 */

#include <zebra.h>

#include "lib/jhash.h"

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_route.h"
#include "bfdd/bfd_sr_sender.h"
#include "bfdd/bfd_sr_socket.h"
#include "bfdd/bfd_sr_stamp_reflector.h"
#include "bfdd/bfd_sr_time.h"

/* One sender gets what a bfdd can send, and cannot use up the others' share. */
#define REPLIES_PER_SECOND 8000
#define REPLIES_PER_SENDER 2000
#define SENDER_BUCKETS	   256
#define RETRY_SECONDS	   5

static struct bfd_sr_rate all, senders[SENDER_BUCKETS];
static uint32_t seed;
static bool complained;
static struct event *t_retry;

static bool within_rate(const struct in6_addr *from)
{
	struct bfd_sr_rate *own = &senders[jhash(from, sizeof(*from), seed) % SENDER_BUCKETS];
	int64_t now = bfd_sr_now();

	return bfd_sr_rate_allows(own, REPLIES_PER_SENDER, now) &&
	       bfd_sr_rate_allows(&all, REPLIES_PER_SECOND, now);
}

static void reflect(const struct bfd_sr_datagram *request)
{
	struct sr_writer reply = {};

	if (bfd_sr_stamp_reflect(&reply, request, bfd_sr_timestamp()))
		bfd_sr_socket_reply(request, &reply);
	sr_writer_free(&reply);
}

static void receive_packet(const struct bfd_sr_datagram *packet)
{
	struct bfd_sr_datagram datagram = { .timestamp = packet->timestamp };
	struct bfd_sr_request request;

	if (!bfd_sr_request_read(&request, BFD_SR_STAMP_PORT, packet->data) ||
	    IN6_IS_ADDR_V4MAPPED(&request.from) || IN6_IS_ADDR_LOOPBACK(&request.from) ||
	    !within_rate(&request.from) ||
	    (!request.advanced && bfd_sr_route_sid(&request.sid) != BFD_SR_SID_END) ||
	    IN6_IS_ADDR_LOOPBACK(&request.to) || !bfd_sr_route_is_local(&request.to))
		return;

	datagram.data = request.udp;
	datagram.from.sin6_family = AF_INET6;
	datagram.from.sin6_addr = request.from;
	datagram.from.sin6_port = htons(sr_get16(&datagram.data));
	sr_skip(&datagram.data, 6);
	datagram.to = request.to;
	datagram.hop_limit = request.hop_limit;
	reflect(&datagram);
}

static void receive(enum bfd_sr_carrier carrier, const struct bfd_sr_datagram *datagram)
{
	if (carrier == BFD_SR_CARRIER_IP)
		receive_packet(datagram);
	else if (within_rate(&datagram->from.sin6_addr))
		reflect(datagram);
}

static void listen_event(struct event *event)
{
	if (bfd_sr_socket_stamp(receive))
		return;
	if (!complained)
		zlog_warn("The STAMP reflector cannot listen on UDP port %d, and keeps trying: %s",
			  BFD_SR_STAMP_PORT, safe_strerror(errno));
	complained = true;
	event_add_timer(master, listen_event, NULL, RETRY_SECONDS, &t_retry);
}

void bfd_sr_stamp_reflector_enable(bool enable)
{
	event_cancel(&t_retry);
	if (enable) {
		seed = seed ? seed : (uint32_t)bfd_sr_unguessable();
		listen_event(NULL);
	} else {
		complained = false;
		bfd_sr_socket_stamp(NULL);
	}
}
