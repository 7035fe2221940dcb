// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the anchor, a veth pair that holds our SRv6 nexthops whatever the links do.
 */

#ifndef _FRR_ZEBRA_SR_ANCHOR_H
#define _FRR_ZEBRA_SR_ANCHOR_H

#include "lib/if.h"

/* Local packets leave by the first, and come back by the second to meet a local SID. */
#define ZSR_ANCHOR	"srpolicy0"
#define ZSR_ANCHOR_PEER "srpolicy1"

/* Creates, adopts or mends it. */
extern bool zsr_anchor_ensure(void);
/* Whether it is there, be it from an earlier zebra. */
extern bool zsr_anchor_exists(void);
extern void zsr_anchor_remove(void);
extern ifindex_t zsr_anchor_ifindex(void);

/* Any gateway will do: the anchor has no neighbour discovery. */
extern const struct in6_addr zsr_anchor_gate;

#endif /* _FRR_ZEBRA_SR_ANCHOR_H */
