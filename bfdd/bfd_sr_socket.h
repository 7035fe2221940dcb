// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sockets that all sessions share. Each is opened when it is first needed.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_SOCKET_H
#define _FRR_BFD_SR_SOCKET_H

#include "bfdd/bfd_sr_answer.h"
#include "bfdd/bfd_sr_packet.h"
#include "bfdd/bfd_sr_stamp.h"

typedef void (*bfd_sr_receiver)(enum bfd_sr_carrier carrier,
				const struct bfd_sr_datagram *datagram);

extern void bfd_sr_sockets_init(void (*receive)(const struct bfd_sr_reply *reply));
extern void bfd_sr_sockets_close(void);

/* The UDP port that replies come to; 0, with errno, if there is none. */
extern uint16_t bfd_sr_socket_port(void);
/* Also listens for the echoes of that family which the kernel would not deliver. */
extern bool bfd_sr_socket_tap(int family);
/* Hands over the replies that have arrived. */
extern void bfd_sr_sockets_drain(void);

/* Sends that way, or else routes an IPv6 packet. Sets errno, or else *when unless that is NULL. */
extern bool bfd_sr_socket_send(const struct sr_writer *packet, uint16_t protocol,
			       const struct sr_label_way *way, int64_t *when);

/* Routes an IPv6 packet, and does nothing else. */
extern bool bfd_sr_socket_send_plain(const struct sr_writer *packet);

/* Hands over the packets with an SRH that go to S-BFD's port; NULL ends that. Sets errno. */
extern bool bfd_sr_socket_tap_requests(void (*receive)(struct sr_reader packet));

/* Hands over, with the kernel's timestamps, what is no reply to liveness; NULL ends that. */
extern void bfd_sr_sockets_measure(bfd_sr_receiver receive);
/* ICMP errors too, for as long. Sets errno. */
extern bool bfd_sr_socket_errors(void);

/* Hands over what comes to STAMP's port, with an SRH too; NULL ends that. Sets errno. */
extern bool bfd_sr_socket_stamp(bfd_sr_receiver receive);
/* From that port, and from the address that the request went to. */
extern void bfd_sr_socket_reply(const struct bfd_sr_datagram *request,
				const struct sr_writer *reply);

#endif /* _FRR_BFD_SR_SOCKET_H */
