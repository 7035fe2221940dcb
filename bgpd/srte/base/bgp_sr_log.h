// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the debug switch and the error codes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_LOG_H
#define _FRR_BGP_SR_LOG_H

#include "lib/debug.h"
#include "lib/ferr.h"

/* Well past bgp_errors.h, so that FRR's next codes do not move ours. */
enum bgp_sr_log_refs {
	EC_BGP_SR_POLICY_WITHDRAWN = BGP_FERR_START + 0x1000,
	EC_BGP_SR_POLICY_NLRI,
	EC_BGP_SR_POLICY_UNSENT,
	EC_BGP_SR_POLICY_COLORS,
};

/* Whether a line that is logged once in ten seconds may be now. *next starts at 0. */
extern bool bgp_sr_log_due(time_t *next);

extern struct log_ref bgp_sr_log_refs[];
extern struct debug bgp_sr_debugging;

#define bgp_sr_debug(format, ...) DEBUGD(&bgp_sr_debugging, "SR Policy " format, ##__VA_ARGS__)

#endif /* _FRR_BGP_SR_LOG_H */
