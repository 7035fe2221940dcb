// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the state of paths in the LSP database, which PCEP and frr-pathd's YANG state read.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_LSP_H
#define _FRR_PATH_LSP_H

#include "pathd/policy/path_policy.h"

extern void path_lsp_update(const struct path_policy *policy);

#endif /* _FRR_PATH_LSP_H */
