// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's commands.
 */

#ifndef _FRR_ZEBRA_SR_VTY_H
#define _FRR_ZEBRA_SR_VTY_H

extern void zsr_vty_init(void);

#endif /* _FRR_ZEBRA_SR_VTY_H */
