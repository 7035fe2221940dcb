// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration files as editors save them.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command_match.h"
#include "lib/frrstr.h"
#include "lib/sr_policy_compat.h"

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

/* In that node or one above it, as a file may leave out an "exit". */
static bool is_command(const char *line, enum node_type type)
{
	vector words = cmd_make_strvec(line);
	bool found = !words;

	while (!found && type) {
		struct cmd_node *node = vector_slot(cmdvec, type);
		const struct cmd_element *command;
		struct list *arguments = NULL;

		cmd_finalize_node(node);
		found = command_match(node->cmdgraph, words, &arguments, &command) == MATCHER_OK;
		if (arguments)
			list_delete(&arguments);
		type = type > CONFIG_NODE ? node->parent_node : 0;
	}
	cmd_free_strvec(words);
	return found;
}

void vtysh_text_mend_spaces(char *line, enum node_type node)
{
	/* U+00A0, U+2007 and U+202F */
	static const char *const no_break[] = { "\xc2\xa0", "\xe2\x80\x87", "\xe2\x80\xaf" };

	for (size_t i = 0; i < array_size(no_break); i++) {
		char *spaced;

		if (!strstr(line, no_break[i]))
			continue;
		spaced = frrstr_replace(line, no_break[i], " ");
		/* A password or a name may have one. */
		if (is_command(spaced, node) || !is_command(line, node))
			memcpy(line, spaced, strlen(spaced) + 1);
		XFREE(MTYPE_TMP, spaced);
	}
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
		{ "[^\t\n\r -~]", "The line has a character outside ASCII, such as a long dash" },
	};

	for (size_t i = 0; i < array_size(forms); i++) {
		if (matches(line, forms[i].pattern)) {
			fprintf(stderr, "line %d: %% %s\n", number, forms[i].advice);
			return;
		}
	}
}
