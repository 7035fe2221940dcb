// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the debug switch and the error codes.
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

extern struct debug bgp_sr_debugging;

#define bgp_sr_debug(format, ...) DEBUGD(&bgp_sr_debugging, "SR Policy " format, ##__VA_ARGS__)

#endif /* _FRR_BGP_SR_LOG_H */
