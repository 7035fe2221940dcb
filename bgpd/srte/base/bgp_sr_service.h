// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the lengths within an SRv6 L3 Service TLV (RFC 9252 7).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_SERVICE_H
#define _FRR_BGP_SR_SERVICE_H

#include <stdbool.h>

struct bgp_attr_parser_args;

/* For the Prefix-SID attribute that is about to be read. Its routes count as withdrawn if so. */
extern bool bgp_sr_service_is_malformed(const struct bgp_attr_parser_args *args);

#endif /* _FRR_BGP_SR_SERVICE_H */
