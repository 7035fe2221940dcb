// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration files as editors save them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_VTYSH_TEXT_H
#define _FRR_VTYSH_TEXT_H

#include "lib/command.h"

/* Takes off a byte-order mark. False, with the cause printed, if the file cannot be read. */
extern bool vtysh_text_begin(char *first_line);

/* Makes spaces of a line's no-break spaces, unless it is a command in that node only with them. */
extern void vtysh_text_mend_spaces(char *line, enum node_type node);

/* Says why a line is no command, if its form is the likely cause. */
extern void vtysh_text_explain(const char *line, int number);

#endif /* _FRR_VTYSH_TEXT_H */
