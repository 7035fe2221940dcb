// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Commands that outlast a turn of the event loop: long output, made in slices and no faster than
 * vtysh reads it, output that awaits another daemon's answer, and output that comes bit by bit.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * The daemon does its other work between slices, so a walk's state holds keys and never pointers.
 */

#ifndef _FRR_VTY_WALK_H
#define _FRR_VTY_WALK_H

#include "lib/frrevent.h"
#include "lib/vty.h"

/* Prints the next item and returns true, or prints the ending and returns false. */
typedef bool (*vty_walk_step)(struct vty *vty, void *state);

/*
 * Calls step with a copy of the state until it ends. The command must return the result.
 * Without a loop, or for a client other than vtysh, all is printed at once.
 */
extern int vty_walk(struct event_loop *loop, struct vty *vty, vty_walk_step step, void *state,
		    size_t size);

/*
 * A daemon may set this, to answer "show yang operational-data" for some paths with a walk.
 * Returns whether it does, and then the command's result in *result.
 */
extern bool (*vty_walk_yang)(struct vty *vty, const char *xpath, bool xml, int *result);

/* Prints the answer, which is NULL if none came in time, and returns the command's status. */
typedef int (*vty_answer_print)(struct vty *vty, void *state, const void *answer);

/*
 * Suspends this vty alone, until vty_answer() is called with *number or the time is over. The
 * state is copied. The command must return the result.
 */
extern int vty_await(struct event_loop *loop, struct vty *vty, unsigned int seconds,
		     vty_answer_print print, void *state, size_t size, uint32_t *number);
/* Within a vty_answer_print, which must return the result: the output goes on as a walk. */
extern int vty_walk_on(struct vty *vty, vty_walk_step step);
/* An answer that nobody awaits any more is dropped. */
extern void vty_answer(uint32_t number, const void *answer);

/* What vtysh sends for Ctrl-C, outside any command. */
#define VTY_INTERRUPT '\003'

struct vty_stream;

/* On Ctrl-C, it must end the stream. If the client has gone, so has the stream. */
typedef void (*vty_stream_stop)(void *arg, bool gone);

/* Suspends this vty alone, until the stream is ended. The command must return *result. */
extern struct vty_stream *vty_stream_begin(struct event_loop *loop, struct vty *vty,
					   vty_stream_stop stop, void *arg, int *result);
extern void vty_stream_out(struct vty_stream *stream, const char *format, ...) PRINTFRR(2, 3);
/* The client takes no more for now, so further output would pile up. */
extern bool vty_stream_stalled(const struct vty_stream *stream);
extern void vty_stream_end(struct vty_stream *stream, int status);
/* The client has sent VTY_INTERRUPT. */
extern void vty_stream_interrupt(struct vty *vty);

/* The client has gone. */
extern void vty_walk_cancel(struct vty *vty);

#endif /* _FRR_VTY_WALK_H */
