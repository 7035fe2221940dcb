// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Long output of a command, made in slices and no faster than vtysh reads it.
 */

#include <zebra.h>

#include "lib/buffer.h"
#include "lib/command.h"
#include "lib/typesafe.h"
#include "lib/vty_walk.h"

DEFINE_MTYPE_STATIC(LIB, VTY_WALK, "VTY output in progress");

#define SLICE_BYTES 65536
/* For a filter that passes few items. */
#define SLICE_STEPS 2000

PREDECL_DLIST(walks);

struct walk {
	struct walks_item item;
	struct event_loop *loop;
	struct vty *vty;
	/* NULL once only the buffer is left to send. */
	vty_walk_step step;
	max_align_t state[];
};

DECLARE_DLIST(walks, struct walk, item);

static struct walks_head walks = INIT_DLIST(walks);

/* Returns whether there is more. */
static bool print_slice(struct vty *vty, vty_walk_step step, void *state)
{
	uint64_t flush_at = vty->buf_size_intermediate;
	bool more = true;

	/* Otherwise vty_out() writes, and frees the vty under us if the client has gone. */
	vty->buf_size_intermediate = UINT64_MAX;
	for (int i = 0; more && i < SLICE_STEPS && vty->vty_buf_size_accumulated < SLICE_BYTES; i++)
		more = step(vty, state);
	vty->buf_size_intermediate = flush_at;
	vty->vty_buf_size_accumulated = 0;
	return more;
}

static void walk_free(struct walk *walk)
{
	event_cancel(&walk->vty->t_write);
	walks_del(&walks, walk);
	XFREE(MTYPE_VTY_WALK, walk);
}

static void resume(struct event *event)
{
	static const uint8_t end_of_reply[4] = { 0, 0, 0, CMD_SUCCESS };
	struct walk *walk = EVENT_ARG(event);
	struct vty *vty = walk->vty;
	buffer_status_t status = buffer_flush_available(vty->obuf, vty->wfd);

	if (status == BUFFER_ERROR) {
		buffer_reset(vty->obuf);
		vty_close(vty);
		return;
	}
	if (status == BUFFER_EMPTY && !walk->step) {
		walk_free(walk);
		return;
	}
	if (status == BUFFER_EMPTY && !print_slice(vty, walk->step, walk->state)) {
		buffer_put(vty->obuf, end_of_reply, sizeof(end_of_reply));
		walk->step = NULL;
	}
	event_add_write(walk->loop, resume, walk, vty->wfd, &vty->t_write);
}

int vty_walk(struct event_loop *loop, struct vty *vty, vty_walk_step step, void *state, size_t size)
{
	struct walk *walk;

	vty_walk_cancel(vty);
	/* A filter ends with the command. */
	if (!loop || vty->type != VTY_SHELL_SERV || vty->filter) {
		while (step(vty, state))
			continue;
		return CMD_SUCCESS;
	}
	if (!print_slice(vty, step, state))
		return CMD_SUCCESS;

	walk = XCALLOC(MTYPE_VTY_WALK, sizeof(*walk) + size);
	walk->loop = loop;
	walk->vty = vty;
	walk->step = step;
	memcpy(walk->state, state, size);
	walks_add_tail(&walks, walk);
	event_cancel(&vty->t_write);
	event_add_write(loop, resume, walk, vty->wfd, &vty->t_write);
	return CMD_SUSPEND;
}

void vty_walk_cancel(struct vty *vty)
{
	struct walk *walk;

	frr_each_safe (walks, &walks, walk)
		if (walk->vty == vty)
			walk_free(walk);
}
