// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commands that are committed together while a file is loaded, and fail alone.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Northbound rejects a whole batch for one bad command. A daemon that enables this keeps each
 * command's edits, and after a failure finds the bad ones by halving, so the rest still loads.
 */

#ifndef _FRR_NORTHBOUND_CLI_BATCH_H
#define _FRR_NORTHBOUND_CLI_BATCH_H

#include "lib/vty.h"

extern void nb_cli_batch_enable(void);

/*
 * Keeps the present command's edits for the next commit, and returns whether it did. A batch has
 * no limit: each commit validates the whole tree, so batches of a fixed size take quadratic time.
 */
extern bool nb_cli_batch_defer(struct vty *vty, const char *xpath_base);

/*
 * Before each command: gives the shared candidate this vty's deferred edits, and no other's. Else
 * one session's failure would drop another's edits, or be caused by them.
 */
extern void nb_cli_batch_resume(struct vty *vty);

/* Commits the deferred commands and sets *result, unless they were not recorded. */
extern bool nb_cli_batch_commit(struct vty *vty, int *result);

#endif /* _FRR_NORTHBOUND_CLI_BATCH_H */
