// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the table in an MRT dump (RFC 6396 4.3.3, RFC 8050 4.2).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_MRT_H
#define _FRR_BGP_SR_MRT_H

#include <stdio.h>

extern unsigned int bgp_sr_mrt_dump(FILE *file, unsigned int sequence);

#endif /* _FRR_BGP_SR_MRT_H */
