// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder has the commands, and their output. A long table is printed as a walk that yields.
 */

#ifndef _FRR_BGP_SR_VTY_H
#define _FRR_BGP_SR_VTY_H

#include "lib/command.h"

#include "bgpd/bgpd.h"

#define bgp_sr_install_element(command)                                                            \
	do {                                                                                       \
		install_element(BGP_SR_POLICYV4_NODE, command);                                    \
		install_element(BGP_SR_POLICYV6_NODE, command);                                    \
	} while (0)

#define bgp_sr_install_with_no(command)                                                            \
	do {                                                                                       \
		bgp_sr_install_element(&command);                                                  \
		bgp_sr_install_element(&no_##command);                                             \
	} while (0)

extern void bgp_sr_config_write(struct vty *vty, struct bgp *bgp);
extern void bgp_sr_config_write_peer(struct vty *vty, struct peer *peer, const char *name,
				     afi_t afi);

/* Needs BGP_NODE, and must come before any bgp_sr_install_element(). */
extern void bgp_sr_vty_init(void);

#endif /* _FRR_BGP_SR_VTY_H */
