// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what the kernel would do with a packet to an address.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_ROUTE_H
#define _FRR_BFD_SR_ROUTE_H

#include "lib/ipaddr.h"

/* The address that the kernel would send from; without a family if there is no route. */
extern struct ipaddr bfd_sr_route_source(const struct ipaddr *to);

/* Whether the kernel would deliver a packet to this router. */
extern bool bfd_sr_route_is_local(const struct in6_addr *address);

enum bfd_sr_sid {
	BFD_SR_SID_NOT_OURS,
	/* An End SID with no further micro-SID: the next segment is the SRH's. */
	BFD_SR_SID_END,
	BFD_SR_SID_OTHER,
};

/* Whether the address is a SID of this router. */
extern enum bfd_sr_sid bfd_sr_route_sid(const struct in6_addr *address);

#endif /* _FRR_BFD_SR_ROUTE_H */
