// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the northbound callbacks of frr-pathd-sr-policy.yang, and ours on frr-pathd's nodes.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This folder is what the operator sees. Commands (path_sr_cli.h) edit the YANG data tree, and
 * these callbacks validate a commit and tell source/ what it changed. "show" (path_show.h), JSON
 * (path_json.h) and YANG state only read.
 */

#ifndef _FRR_PATH_SR_NB_H
#define _FRR_PATH_SR_NB_H

/* Attaches our callbacks to the loaded schema. */
extern void path_sr_nb_init(void);

/* In path_sr_nb_state.c */
extern void path_sr_state_init(void);
extern void path_sr_state_fini(void);

#endif /* _FRR_PATH_SR_NB_H */
