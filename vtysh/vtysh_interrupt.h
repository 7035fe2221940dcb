// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ctrl-C for the commands of a daemon that run for a while.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_VTYSH_INTERRUPT_H
#define _FRR_VTYSH_INTERRUPT_H

/* Around a command of that syntax, which goes to the daemon on that socket. */
extern void vtysh_interrupt_begin(const char *syntax, const int *fd);
extern void vtysh_interrupt_end(void);

#endif /* _FRR_VTYSH_INTERRUPT_H */
