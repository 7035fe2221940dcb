// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Long output of a command, made in slices and no faster than vtysh reads it.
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

/* The client has gone. */
extern void vty_walk_cancel(struct vty *vty);

#endif /* _FRR_VTY_WALK_H */
