// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: policies for other headends, which bgpd announces (the composite draft's 6.1).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_ORIGINATE_H
#define _FRR_PATH_ORIGINATE_H

struct lyd_node;
struct vty;

/* Returns false, with the cause in error, if some path could not be announced. */
extern bool path_originate_validate(const struct lyd_node *srte, char *error, size_t size);

/* The configuration may have changed. */
extern void path_originate_update(void);

/* bgpd needs everything again. */
extern void path_originate_replay(void);
/* There is room on the channel again. */
extern void path_originate_resume(void);
extern bool path_originate_idle(void);

extern void path_originate_show(struct vty *vty, bool json);
extern void path_originate_fini(void);

#endif /* _FRR_PATH_ORIGINATE_H */
