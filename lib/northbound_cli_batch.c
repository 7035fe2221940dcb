// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commands that are committed together while a file is loaded, and fail alone.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/command.h"
#include "lib/darr.h"
#include "lib/northbound.h"
#include "lib/northbound_cli_batch.h"

DEFINE_MTYPE_STATIC(LIB, NB_CLI_BATCH, "Northbound CLI batch");

struct edit {
	char *xpath, *value;
	enum nb_operation operation;
};

struct command {
	char *line, *xpath_base;
	/* A darr. */
	struct edit *edits;
};

struct batch {
	const struct vty *vty;
	/* A darr. */
	struct command *commands;
};

static bool enabled;
/* A darr. */
static struct batch *batches;
/* All share one candidate. This is the vty whose deferred edits are in it. */
static const struct vty *holder;

void nb_cli_batch_enable(void)
{
	enabled = true;
}

static char *copy(const char *text)
{
	return text ? XSTRDUP(MTYPE_NB_CLI_BATCH, text) : NULL;
}

static struct batch *batch_of(const struct vty *vty)
{
	struct batch *batch;

	darr_foreach_p (batches, batch)
		if (batch->vty == vty)
			return batch;
	return NULL;
}

bool nb_cli_batch_defer(struct vty *vty, const char *xpath_base)
{
	struct batch *batch = batch_of(vty);
	struct command *command;

	if (!enabled)
		return false;

	if (!batch)
		batch = darr_appendz(batches);
	batch->vty = holder = vty;
	vty->pending_commit = 1;
	command = darr_appendz(batch->commands);
	command->line = copy(vty->buf);
	command->xpath_base = copy(xpath_base);
	for (size_t i = 0; i < vty->num_cfg_changes; i++) {
		const struct nb_cfg_change *change = &vty->cfg_changes[i];

		darr_push(command->edits, ((struct edit){ copy(change->xpath), copy(change->value),
							  change->operation }));
	}
	return true;
}

static void forget(struct batch *batch)
{
	struct command *command;
	struct edit *edit;

	darr_foreach_p (batch->commands, command) {
		darr_foreach_p (command->edits, edit) {
			XFREE(MTYPE_NB_CLI_BATCH, edit->xpath);
			XFREE(MTYPE_NB_CLI_BATCH, edit->value);
		}
		darr_free(command->edits);
		XFREE(MTYPE_NB_CLI_BATCH, command->line);
		XFREE(MTYPE_NB_CLI_BATCH, command->xpath_base);
	}
	darr_free(batch->commands);
	*batch = darr_pop(batches);
	if (!darr_len(batches))
		darr_free(batches);
	holder = NULL;
}

static void redo(struct vty *vty, const struct command *command)
{
	struct edit *edit;

	darr_foreach_p (command->edits, edit) {
		struct nb_cfg_change change = { .operation = edit->operation,
						.value = edit->value };
		char message[BUFSIZ];
		bool error;

		strlcpy(change.xpath, edit->xpath, sizeof(change.xpath));
		nb_candidate_edit_config_changes(vty->candidate_config, &change, 1,
						 command->xpath_base, false, message,
						 sizeof(message), &error);
	}
}

void nb_cli_batch_resume(struct vty *vty)
{
	struct batch *batch = batch_of(vty);
	struct command *command;

	if ((!batch && !holder) ||
	    (vty == holder && vty->candidate_config->version >= running_config->version))
		return;

	nb_config_replace(vty->candidate_config, running_config, true);
	holder = batch ? vty : NULL;
	if (batch)
		darr_foreach_p (batch->commands, command)
			redo(vty, command);
}

/* The candidate has the edits of these commands. */
static bool commit(struct vty *vty, const struct command *first, size_t count)
{
	struct nb_context context = { .client = NB_CLIENT_CLI, .user = vty };
	char message[BUFSIZ] = "";
	size_t half = count / 2;
	bool success;
	int result;

	result = nb_candidate_commit(context, vty->candidate_config, true, NULL, NULL, message,
				     sizeof(message));
	if (result == NB_OK && message[0])
		vty_out(vty, "%s\n", message);
	if (result == NB_OK || result == NB_ERR_NO_CHANGES)
		return true;

	nb_config_replace(vty->candidate_config, running_config, true);
	if (count == 1) {
		vty_out(vty, "%% Configuration failed: %.*s\n\nError type: %s\n",
			(int)strcspn(first->line, "\r\n"), first->line, nb_err_name(result));
		if (message[0])
			vty_out(vty, "Error description: %s\n", message);
		return false;
	}

	for (size_t i = 0; i < half; i++)
		redo(vty, &first[i]);
	success = commit(vty, first, half);
	nb_config_replace(vty->candidate_config, running_config, true);
	for (size_t i = half; i < count; i++)
		redo(vty, &first[i]);
	return commit(vty, first + half, count - half) && success;
}

bool nb_cli_batch_commit(struct vty *vty, int *result)
{
	struct batch *batch = batch_of(vty);

	if (!batch)
		return false;

	nb_cli_batch_resume(vty);
	*result = commit(vty, batch->commands, darr_len(batch->commands))
			  ? CMD_SUCCESS
			  : CMD_WARNING_CONFIG_FAILED;
	forget(batch);
	return true;
}
