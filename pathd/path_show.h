// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the "show sr-te" commands.
 */

#ifndef _FRR_PATH_SHOW_H
#define _FRR_PATH_SHOW_H

#include "lib/vty.h"

#include "pathd/path_module.h"

extern void path_show_init(void);

/* The line of a candidate path in "show sr-te policy detail", and why it is not active. */
extern void path_choice_show(struct vty *vty, const struct path_choice *choice);

/* In path_steering.c */
extern int path_steering_show(struct vty *vty, const struct ipaddr *address, const char *vrf,
			      unsigned int dscp, bool json);

#endif /* _FRR_PATH_SHOW_H */
