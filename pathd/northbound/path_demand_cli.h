// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the commands for on-demand policies.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_DEMAND_CLI_H
#define _FRR_PATH_DEMAND_CLI_H

extern void path_demand_cli_init(void);

#endif /* _FRR_PATH_DEMAND_CLI_H */
