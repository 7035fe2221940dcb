// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a state report for each candidate path (draft-li-idr-bgp-sr-policy-state-report).
 */

#ifndef _FRR_PATH_REPORT_H
#define _FRR_PATH_REPORT_H

#include "pathd/path_module.h"

extern void path_report_init(void);
extern void path_report_fini(void);

/* The least time between two reports of a path; 0 while no neighbour wants any. */
extern void path_report_set_interval(uint32_t milliseconds);

/* The policy's state may have changed. */
extern void path_report_update(struct srte_policy *policy);
extern void path_report_withdraw(struct path_candidate *candidate);
extern void path_report_forget(struct srte_policy *policy);

/* Sends what is due, while there is room. Returns whether nothing is left. */
extern bool path_report_send(void);

#endif /* _FRR_PATH_REPORT_H */
