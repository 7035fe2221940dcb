// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Passes Ctrl-C on to the daemon, which ends its reply as usual. One that has done so already
 * ignores it, so the connection stays in step.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <signal.h>

#include "lib/frrstr.h"
#include "lib/vty_walk.h"

#include "vtysh/vtysh_interrupt.h"

static const int *daemon_fd;
static struct sigaction usual;

static void interrupt(int signal_number)
{
	const char byte = VTY_INTERRUPT;
	int error = errno;

	send(*daemon_fd, &byte, sizeof(byte), MSG_DONTWAIT);
	errno = error;
}

void vtysh_interrupt_begin(const char *syntax, const int *fd)
{
	const struct sigaction action = { .sa_handler = interrupt, .sa_flags = SA_RESTART };

	if (!frrstr_startswith(syntax, "ping ") && !frrstr_startswith(syntax, "traceroute "))
		return;
	daemon_fd = fd;
	sigaction(SIGINT, &action, &usual);
}

void vtysh_interrupt_end(void)
{
	if (daemon_fd)
		sigaction(SIGINT, &usual, NULL);
	daemon_fd = NULL;
}
