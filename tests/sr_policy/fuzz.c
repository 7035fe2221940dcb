// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: libFuzzer's entry. tools/fuzz.sh builds it once for each check in properties.h.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/zlog_targets.h"
#include "tests/sr_policy/properties.h"

#ifndef FUZZ_CHECK
#define FUZZ_CHECK check_attribute
#endif

/* Or each refusal would be logged to the terminal. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	zlog_startup_end();
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length)
{
	FUZZ_CHECK(data, length);
	return 0;
}
