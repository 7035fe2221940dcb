// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: work that passes between zebra's main thread and the data plane's.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_QUEUE_H
#define _FRR_ZEBRA_SRTE_LINUX_QUEUE_H

#include "lib/frrevent.h"

/* From the main thread: run(arg) on the data plane's, in order. With a size, arg is copied. */
extern void zsr_to_dplane(void (*run)(void *arg), const void *arg, size_t size);
/* Likewise, the other way. */
extern void zsr_to_main(void (*run)(void *arg), const void *arg, size_t size);

/* On the data plane's thread: runs what has been queued so far. Returns whether there was any. */
extern bool zsr_queue_run(void);
/* A timer of that thread, unless it is already set or the thread has ended. */
extern void zsr_later(void (*run)(struct event *event), long msec, struct event **timer);

/* Once that thread has ended. */
extern void zsr_queue_finish(void);

#endif /* _FRR_ZEBRA_SRTE_LINUX_QUEUE_H */
