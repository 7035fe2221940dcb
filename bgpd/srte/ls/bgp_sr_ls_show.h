// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: a BGP-LS route's candidate path as text and JSON.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_LS_SHOW_H
#define _FRR_BGP_SR_LS_SHOW_H

#include "lib/json.h"
#include "lib/sr_policy_link_state.h"
#include "lib/vty.h"

/* Each takes what follows the type and length of an NLRI that sr_ls_nlri_decode() accepts. */
extern void bgp_sr_ls_nlri_format(struct sr_reader value, char *buffer, size_t size);
extern void bgp_sr_ls_nlri_show(struct vty *vty, struct sr_reader value);
extern void bgp_sr_ls_nlri_json(json_object *json, struct sr_reader value);

/* Each takes the attribute's TLVs that FRR's BGP-LS does not read itself. */
extern void bgp_sr_ls_attr_show(struct vty *vty, struct sr_reader tlvs);
extern void bgp_sr_ls_attr_json(json_object *json, struct sr_reader tlvs);

#endif /* _FRR_BGP_SR_LS_SHOW_H */
