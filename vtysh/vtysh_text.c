// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration files as editors save them.
 */

#include <zebra.h>

#include "lib/frrstr.h"

#include "vtysh/vtysh_text.h"

#define UTF8_MARK "\xef\xbb\xbf"

static bool refuse(const char *cause)
{
	fprintf(stderr, "line 1: %% The file %s, and is not read\n", cause);
	return false;
}

bool vtysh_text_begin(char *first_line)
{
	const char *line_end;

	if (frrstr_startswith(first_line, "\xff\xfe") || frrstr_startswith(first_line, "\xfe\xff"))
		return refuse("is in UTF-16 instead of UTF-8");

	/* It would be one long line, and if that starts as a comment, an empty configuration. */
	line_end = strchr(first_line, '\r');
	if (line_end && line_end[strspn(line_end, "\r")] && !strchr(first_line, '\n'))
		return refuse("ends its lines with CR instead of LF or CRLF");

	if (frrstr_startswith(first_line, UTF8_MARK))
		memmove(first_line, first_line + strlen(UTF8_MARK),
			strlen(first_line) - strlen(UTF8_MARK) + 1);
	return true;
}

static bool matches(const char *line, const char *pattern)
{
	regex_t regex;
	bool found;

	if (regcomp(&regex, pattern, REG_EXTENDED | REG_NOSUB))
		return false;
	found = !regexec(&regex, line, 0, NULL, 0);
	regfree(&regex);
	return found;
}

void vtysh_text_explain(const char *line, int number)
{
	static const struct {
		const char *pattern, *advice;
	} forms[] = {
		{ "[ \t][!#]", "A comment needs a line of its own" },
		{ "^[ \t]*(//|;)", "A comment starts with ! or #" },
		{ "[ \t]0[0-9]+([.][0-9]+){3}|[ \t]([0-9]+[.]){1,3}0[0-9]",
		  "An IPv4 address cannot have leading zeros, which some read as octal" },
		{ "[^\t\n\r -~]",
		  "The line has a character outside ASCII, such as a no-break space" },
	};

	for (size_t i = 0; i < array_size(forms); i++) {
		if (matches(line, forms[i].pattern)) {
			fprintf(stderr, "line %d: %% %s\n", number, forms[i].advice);
			return;
		}
	}
}
