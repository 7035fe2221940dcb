// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's debug switch, and the reason for a failure.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "zebra/srte/log.h"

struct debug zsr_debugging = { .conf = "debug zebra sr-policy", .desc = "Zebra SR Policy" };

bool zsr_fail(struct zsr_error *error, const char *format, ...)
{
	va_list arguments;

	if (!error || error->text[0])
		return false;

	va_start(arguments, format);
	vsnprintfrr(error->text, sizeof(error->text), format, arguments);
	va_end(arguments);
	zsr_debug("%s", error->text);
	return false;
}
