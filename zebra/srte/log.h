// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's debug switch, and the reason for a failure.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LOG_H
#define _FRR_ZEBRA_SRTE_LOG_H

#include "lib/debug.h"
#include "lib/sr_policy_message.h"
#include "lib/sr_policy_show.h"

#include "zebra/zebra_errors.h"

DECLARE_MGROUP(ZEBRA);

extern struct debug zsr_debugging;

#define zsr_debug(format, ...) DEBUGD(&zsr_debugging, "SR Policy: " format, ##__VA_ARGS__)
#define zsr_warn(format, ...)                                                                      \
	flog_warn(EC_ZEBRA_SR_POLICY_KERNEL, "SR Policy: " format, ##__VA_ARGS__)

/* A function that takes one fills it when it fails. */
struct zsr_error {
	char text[SR_ERROR_SIZE];
};

/* Fills the error, unless it is NULL or has a reason already, and returns false. */
extern bool zsr_fail(struct zsr_error *error, const char *format, ...) PRINTFRR(2, 3);

#endif /* _FRR_ZEBRA_SRTE_LOG_H */
