// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the sockets that all sessions share. Each is opened when it is first needed.
 */

#ifndef _FRR_BFD_SR_SOCKET_H
#define _FRR_BFD_SR_SOCKET_H

#include "bfdd/bfd_sr_packet.h"

extern void bfd_sr_sockets_init(void (*receive)(const struct bfd_sr_reply *reply));
extern void bfd_sr_sockets_close(void);

/* The UDP port that replies come to; 0, with errno, if there is none. */
extern uint16_t bfd_sr_socket_port(void);
/* Also listens for the echoes of that family which the kernel would not deliver. */
extern bool bfd_sr_socket_tap(int family);
/* Hands over the replies that have arrived. */
extern void bfd_sr_sockets_drain(void);

/* Sends that way, or else routes an IPv6 packet. Sets errno if it fails. */
extern bool bfd_sr_socket_send(const struct sr_writer *packet, uint16_t protocol,
			       const struct sr_label_way *way);

/* The address that the kernel would send from; without a family if there is no route. */
extern struct ipaddr bfd_sr_socket_source(const struct ipaddr *to);

#endif /* _FRR_BFD_SR_SOCKET_H */
