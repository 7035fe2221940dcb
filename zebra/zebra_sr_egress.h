// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets of the path segments that end at this router.
 */

#ifndef _FRR_ZEBRA_SR_EGRESS_H
#define _FRR_ZEBRA_SR_EGRESS_H

#include "lib/json.h"
#include "lib/sr_policy.h"
#include "lib/vty.h"

/* Takes a darr, or NULL for none. Path segments that stay keep their counts. */
extern void zsr_egress_configure(const struct sr_sid *path_segments);
/* To the vty, or else into JSON. */
extern void zsr_egress_show(struct vty *vty, json_object *json);

#endif /* _FRR_ZEBRA_SR_EGRESS_H */
