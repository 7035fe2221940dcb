// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colours of the routes that tracked nexthops resolve over.
 */

#ifndef _FRR_ZEBRA_SR_RNH_H
#define _FRR_ZEBRA_SR_RNH_H

extern void zsr_rnh_finish(void);

#endif /* _FRR_ZEBRA_SR_RNH_H */
