// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: in place of the sockets and the kernel's routes, where there is no Linux. No probe is
 * sent, and each session gives the reason.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd_sr_route.h"
#include "bfdd/bfd_sr_socket.h"

static bool unsupported(void)
{
	errno = EOPNOTSUPP;
	return false;
}

void bfd_sr_sockets_init(void (*receive)(const struct bfd_sr_reply *reply))
{
}

void bfd_sr_sockets_close(void)
{
}

void bfd_sr_sockets_drain(void)
{
}

uint16_t bfd_sr_socket_port(void)
{
	return unsupported();
}

bool bfd_sr_socket_tap(int family)
{
	return unsupported();
}

bool bfd_sr_socket_tap_requests(void (*receive)(struct sr_reader packet))
{
	return !receive || unsupported();
}

bool bfd_sr_socket_send(const struct sr_writer *packet, uint16_t protocol,
			const struct sr_label_way *way, int64_t *when)
{
	return unsupported();
}

bool bfd_sr_socket_send_plain(const struct sr_writer *packet)
{
	return unsupported();
}

void bfd_sr_sockets_measure(bfd_sr_receiver receive)
{
}

bool bfd_sr_socket_errors(void)
{
	return unsupported();
}

bool bfd_sr_socket_stamp(bfd_sr_receiver receive)
{
	return !receive || unsupported();
}

void bfd_sr_socket_reply(const struct bfd_sr_datagram *request, const struct sr_writer *reply)
{
}

struct ipaddr bfd_sr_route_source(const struct ipaddr *to)
{
	return (struct ipaddr){};
}

bool bfd_sr_route_is_local(const struct in6_addr *address)
{
	return false;
}

enum bfd_sr_sid bfd_sr_route_sid(const struct in6_addr *address)
{
	return BFD_SR_SID_NOT_OURS;
}
