// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commands that outlast a turn of the event loop.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/buffer.h"
#include "lib/command.h"
#include "lib/printfrr.h"
#include "lib/sr_policy_compat.h"
#include "lib/typesafe.h"
#include "lib/vty_walk.h"

DEFINE_MTYPE_STATIC(LIB, VTY_WALK, "VTY output in progress");

#define SLICE_BYTES 65536
/* For a filter that passes few items. */
#define SLICE_STEPS 2000

PREDECL_DLIST(walks);

struct vty_stream {
	/* Set until the stream ends. */
	vty_stream_stop stop;
	void *arg;
	/* Bytes printed since all was last sent. */
	size_t backlog;
};

struct walk {
	struct walks_item item;
	struct event_loop *loop;
	struct vty *vty;
	/* NULL once only the buffer is left to send. */
	vty_walk_step step;
	/* Set while an answer is awaited. */
	vty_answer_print print;
	struct event *t_answer;
	uint32_t number;
	struct vty_stream stream;
	/* The command's "| include", whose pattern is still in the vty. */
	bool filter;
	max_align_t state[];
};

DECLARE_DLIST(walks, struct walk, item);

static struct walks_head walks = INIT_DLIST(walks);

bool (*vty_walk_yang)(struct vty *vty, const char *xpath, bool xml, int *result);

/* Returns whether there is more. */
static bool print_slice(struct vty *vty, vty_walk_step step, void *state)
{
	size_t flush_at = vty->vty_buf_threshold;
	bool more = true;

	/* Otherwise vty_out() writes, and frees the vty under us if the client has gone. */
	vty->vty_buf_threshold = SIZE_MAX;
	for (int i = 0; more && i < SLICE_STEPS && vty->vty_buf_size_accum < SLICE_BYTES; i++)
		more = step(vty, state);
	vty->vty_buf_threshold = flush_at;
	vty->vty_buf_size_accum = 0;
	return more;
}

static void drop_filter(struct walk *walk)
{
	if (!walk->filter)
		return;
	walk->vty->filter = true;
	vty_set_include(walk->vty, NULL);
	walk->filter = false;
}

static void walk_free(struct walk *walk)
{
	if (walk->stream.stop)
		walk->stream.stop(walk->stream.arg, true);
	drop_filter(walk);
	event_cancel(&walk->t_answer);
	event_cancel(&walk->vty->t_write);
	walks_del(&walks, walk);
	XFREE(MTYPE_VTY_WALK, walk);
}

static void end_reply(struct vty *vty, int status)
{
	const uint8_t end[4] = { 0, 0, 0, status };

	if (vty->type == VTY_SHELL_SERV)
		buffer_put(vty->obuf, end, sizeof(end));
}

static void resume(struct event *event)
{
	struct walk *walk = EVENT_ARG(event);
	struct vty *vty = walk->vty;
	buffer_status_t status = buffer_flush_available(vty->obuf, vty->wfd);

	if (status == BUFFER_ERROR) {
		buffer_reset(vty->obuf);
		vty_close(vty);
		return;
	}
	if (status == BUFFER_EMPTY && walk->stream.stop) {
		walk->stream.backlog = 0;
		return;
	}
	if (status == BUFFER_EMPTY && !walk->step) {
		walk_free(walk);
		return;
	}
	if (status == BUFFER_EMPTY && !print_slice(vty, walk->step, walk->state)) {
		end_reply(vty, CMD_SUCCESS);
		walk->step = NULL;
	}
	event_add_write(walk->loop, resume, walk, vty->wfd, &vty->t_write);
}

static struct walk *walk_new(struct event_loop *loop, struct vty *vty, void *state, size_t size)
{
	struct walk *walk = XCALLOC(MTYPE_VTY_WALK, sizeof(*walk) + size);

	walk->loop = loop;
	walk->vty = vty;
	memcpy(walk->state, state, size);
	walks_add_tail(&walks, walk);
	return walk;
}

static void start_writing(struct walk *walk)
{
	event_cancel(&walk->vty->t_write);
	event_add_write(walk->loop, resume, walk, walk->vty->wfd, &walk->vty->t_write);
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

	walk = walk_new(loop, vty, state, size);
	walk->step = step;
	start_writing(walk);
	return CMD_SUSPEND;
}

static void print_answer(struct walk *walk, const void *answer)
{
	struct vty *vty = walk->vty;
	size_t flush_at = vty->vty_buf_threshold;
	int status;

	event_cancel(&walk->t_answer);
	vty->vty_buf_threshold = SIZE_MAX;
	vty->filter = walk->filter;
	status = walk->print(vty, walk->state, answer);
	vty_set_include(vty, NULL);
	vty->vty_buf_threshold = flush_at;
	walk->filter = false;
	walk->print = NULL;
	if (!walk->step)
		end_reply(vty, status);
	start_writing(walk);
}

static void no_answer(struct event *event)
{
	print_answer(EVENT_ARG(event), NULL);
}

int vty_await(struct event_loop *loop, struct vty *vty, unsigned int seconds,
	      vty_answer_print print, void *state, size_t size, uint32_t *number)
{
	static uint32_t last_number;
	struct walk *walk;

	vty_walk_cancel(vty);
	walk = walk_new(loop, vty, state, size);
	walk->print = print;
	walk->number = *number = ++last_number;
	/* Else the end of the command would free the pattern. */
	walk->filter = vty->filter;
	vty->filter = false;
	event_add_timer(loop, no_answer, walk, seconds, &walk->t_answer);
	/* A terminal cannot be suspended: it gets its prompt first. */
	return vty->type == VTY_SHELL_SERV ? CMD_SUSPEND : CMD_SUCCESS;
}

int vty_walk_on(struct vty *vty, vty_walk_step step)
{
	struct walk *walk = walks_first(&walks);

	while (walk->vty != vty)
		walk = walks_next(&walks, walk);

	if (vty->type == VTY_SHELL_SERV && !vty->filter)
		walk->step = step;
	else
		while (step(vty, walk->state))
			continue;
	return CMD_SUCCESS;
}

void vty_answer(uint32_t number, const void *answer)
{
	struct walk *walk;

	frr_each (walks, &walks, walk)
		if (walk->print && walk->number == number)
			print_answer(walk, answer);
}

struct vty_stream *vty_stream_begin(struct event_loop *loop, struct vty *vty, vty_stream_stop stop,
				    void *arg, int *result)
{
	struct walk *walk;

	vty_walk_cancel(vty);
	walk = walk_new(loop, vty, arg, 0);
	walk->stream = (struct vty_stream){ stop, arg };
	walk->filter = vty->filter;
	vty->filter = false;
	*result = vty->type == VTY_SHELL_SERV ? CMD_SUSPEND : CMD_SUCCESS;
	return &walk->stream;
}

void vty_stream_out(struct vty_stream *stream, const char *format, ...)
{
	struct walk *walk = container_of(stream, struct walk, stream);
	struct vty *vty = walk->vty;
	size_t flush_at = vty->vty_buf_threshold;
	va_list args;
	char *text;

	va_start(args, format);
	text = vasprintfrr(MTYPE_VTY_WALK, format, args);
	va_end(args);

	vty->vty_buf_threshold = SIZE_MAX;
	vty->filter = walk->filter;
	vty_out(vty, "%s", text);
	vty->filter = false;
	vty->vty_buf_threshold = flush_at;
	vty->vty_buf_size_accum = 0;
	stream->backlog += strlen(text);
	XFREE(MTYPE_VTY_WALK, text);
	start_writing(walk);
}

bool vty_stream_stalled(const struct vty_stream *stream)
{
	return stream->backlog > SLICE_BYTES;
}

void vty_stream_end(struct vty_stream *stream, int status)
{
	struct walk *walk = container_of(stream, struct walk, stream);

	drop_filter(walk);
	stream->stop = NULL;
	end_reply(walk->vty, status);
	start_writing(walk);
}

void vty_stream_interrupt(struct vty *vty)
{
	struct walk *walk;

	frr_each (walks, &walks, walk)
		if (walk->vty == vty && walk->stream.stop)
			walk->stream.stop(walk->stream.arg, false);
}

void vty_walk_cancel(struct vty *vty)
{
	struct walk *walk;

	frr_each_safe (walks, &walks, walk)
		if (walk->vty == vty)
			walk_free(walk);
}
