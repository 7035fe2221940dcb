// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: S-BFD over a list that ends in the reflector's own End SID.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Linux drops a packet whose next segment, after End, is an address of the same router. A tap
 * catches the reflector's packets before that, and sends them to it without their SRH.
 */

#include <zebra.h>

#include "bfdd/bfd.h"
#include "bfdd/bfd_sr_reflector.h"
#include "bfdd/bfd_sr_route.h"
#include "bfdd/bfd_sr_socket.h"

static void receive(struct sr_reader packet)
{
	const struct sbfd_reflector *reflector;
	struct bfd_sr_request request;
	struct sr_writer plain = {};

	if (!bfd_sr_request_read(&request, BFD_SR_SBFD_PORT, packet))
		return;
	reflector = sbfd_discr_lookup(request.discriminator);
	if (!reflector || !IPV6_ADDR_SAME(&reflector->local, &request.to) ||
	    (!request.advanced && bfd_sr_route_sid(&request.sid) != BFD_SR_SID_END))
		return;

	bfd_sr_request_put(&plain, &request);
	bfd_sr_socket_send_plain(&plain);
	sr_writer_free(&plain);
}

void bfd_sr_reflectors_changed(void)
{
	if (!bfd_sr_socket_tap_requests(sbfd_discr_get_count() ? receive : NULL))
		zlog_warn("S-BFD over a list that ends in a SID of ours will not be answered: %s",
			  safe_strerror(errno));
}
