// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tells the sender of a packet that was too big once encapsulated (RFC 2473 8).
 */

#ifndef _FRR_ZEBRA_SR_ICMP_H
#define _FRR_ZEBRA_SR_ICMP_H

extern void zsr_icmp_enable(bool enable);

#endif /* _FRR_ZEBRA_SR_ICMP_H */
