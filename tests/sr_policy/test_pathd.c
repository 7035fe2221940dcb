// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: runs the unit tests for pathd/.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "tests/sr_policy/world.h"

int main(void)
{
	int failures = test_select() + test_graph() + test_stack() + test_protect() + test_model();

	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
