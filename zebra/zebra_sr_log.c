// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: zebra's debug switch, and the reason for the latest failure.
 */

#include <zebra.h>

#include "lib/printfrr.h"

#include "zebra/zebra_sr_log.h"

struct debug zsr_debugging = { .conf = "debug zebra sr-policy", .desc = "Zebra SR Policy" };

char zsr_error[SR_ERROR_SIZE];

bool zsr_fail(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintfrr(zsr_error, sizeof(zsr_error), format, arguments);
	va_end(arguments);
	zsr_debug("%s", zsr_error);
	return false;
}
