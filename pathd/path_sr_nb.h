// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the northbound callbacks of frr-pathd-sr-policy.yang, and ours on frr-pathd's
 * nodes.
 */

#ifndef _FRR_PATH_SR_NB_H
#define _FRR_PATH_SR_NB_H

#include "lib/northbound.h"

extern const struct frr_yang_module_info frr_pathd_sr_policy_info;

/* Attaches our callbacks to the loaded schema. */
extern void path_sr_nb_init(void);

extern void path_sr_state_init(void);
extern void path_sr_state_fini(void);

#endif /* _FRR_PATH_SR_NB_H */
