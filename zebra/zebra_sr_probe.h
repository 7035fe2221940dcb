// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what bfdd must know to send probes.
 */

#ifndef _FRR_ZEBRA_SR_PROBE_H
#define _FRR_ZEBRA_SR_PROBE_H

#include "lib/mpls.h"

extern void zsr_probe_label_changed(mpls_label_t label);

extern void zsr_probe_init(void);
extern void zsr_probe_finish(void);

#endif /* _FRR_ZEBRA_SR_PROBE_H */
