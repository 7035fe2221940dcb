// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a state report for each candidate path, in SAFI 73 and in BGP-LS.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_REPORT_H
#define _FRR_PATH_REPORT_H

#include "pathd/policy/path_policy.h"

extern void path_report_fini(void);

/* The least time between two reports of a path; 0 while none is wanted in that form. */
extern void path_report_set_interval(enum path_report_form form, uint32_t milliseconds);

/* The policy's state may have changed. */
extern void path_report_update(struct path_policy *policy);
extern void path_report_withdraw(struct path_candidate *candidate);
extern void path_report_forget(struct path_policy *policy);

/* There is room on the channel again. */
extern void path_report_resume(void);
extern bool path_report_idle(void);

#endif /* _FRR_PATH_REPORT_H */
