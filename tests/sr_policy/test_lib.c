// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: runs the unit tests for lib/.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "tests/sr_policy/test_lib.h"

int main(void)
{
	int failures = test_wire() + test_vectors() + test_message() + test_channel() +
		       test_forwarding() + test_color();

	return failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
