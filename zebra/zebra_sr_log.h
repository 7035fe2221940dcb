// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's debug switch, and the reason for the latest failure.
 */

#ifndef _FRR_ZEBRA_SR_LOG_H
#define _FRR_ZEBRA_SR_LOG_H

#include "lib/debug.h"
#include "lib/sr_policy_message.h"
#include "lib/sr_policy_show.h"

#include "zebra/zebra_errors.h"

extern struct debug zsr_debugging;

#define zsr_debug(format, ...) DEBUGD(&zsr_debugging, "SR Policy: " format, ##__VA_ARGS__)

/* Like errno: it has a meaning only after a function has failed. */
extern char zsr_error[SR_ERROR_SIZE];

/* Sets zsr_error, and returns false. */
extern bool zsr_fail(const char *format, ...) PRINTFRR(1, 2);

#endif /* _FRR_ZEBRA_SR_LOG_H */
