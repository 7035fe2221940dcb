// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: runs the unit tests for pathd/.
 */

#include <zebra.h>

#include "tests/sr_policy/world.h"

int main(void)
{
	return test_select() + test_stack() + test_model() ? EXIT_FAILURE : EXIT_SUCCESS;
}
