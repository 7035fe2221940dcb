// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: liveness of segment lists. These are bfdd's calls into it.
 */

#ifndef _FRR_BFD_SR_H
#define _FRR_BFD_SR_H

#include "lib/sr_policy_channel.h"

extern void bfd_sr_init(struct zclient *zclient);
extern void bfd_sr_finish(void);

#endif /* _FRR_BFD_SR_H */
