// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy (SAFI 73, RFC 9830).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * bgpd's own code stores, selects and sends the routes, and calls ours through the family's row of
 * bgp_families. The folders, from the top down:
 *
 *   cli/   commands and their output
 *   zapi/  what goes to pathd and zebra, and comes from them
 *   rib/   which routes are accepted, and what each neighbor is sent
 *   base/  the table, attributes, settings and log
 */

#ifndef _FRR_BGP_SR_H
#define _FRR_BGP_SR_H

/* Needs frr_init(), which FRR's unit tests do not call before bgp_init(). */
extern void bgp_sr_init(void);
extern void bgp_sr_finish(void);

#endif /* _FRR_BGP_SR_H */
