// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: "encapsulation srv6", and what show commands say of EVPN routes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_EVPN_VTY_H
#define _FRR_BGP_SR_EVPN_VTY_H

#include "lib/json.h"
#include "lib/vty.h"

struct bgp;
struct bgp_path_info;

/*
 * For a path of the EVPN table: its service SID. Also for one imported from there: why it cannot
 * be steered, if it has a color or a SID. json is the path's object, or NULL for text.
 */
extern void bgp_sr_evpn_show(struct vty *vty, json_object *json, struct bgp_path_info *path);
extern void bgp_sr_evpn_config_write(struct vty *vty, const struct bgp *bgp);

/* Needs BGP_EVPN_NODE. */
extern void bgp_sr_evpn_vty_init(void);

#endif /* _FRR_BGP_SR_EVPN_VTY_H */
