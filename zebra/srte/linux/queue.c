// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: work that passes between zebra's main thread and the data plane's.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/frr_pthread.h"
#include "lib/typesafe.h"

#include "zebra/zebra_dplane.h"
#include "zebra/srte/backend.h"
#include "zebra/srte/linux/queue.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_TASK, "SR Policy task");

/* While a long batch runs, the main thread is woken for so many answers at a time. */
#define ANSWERS_PER_WAKE 64

PREDECL_DLIST(tasks);

struct task {
	struct tasks_item item;
	void (*run)(void *arg);
	void *arg;
	max_align_t copy[];
};

DECLARE_DLIST(tasks, struct task, item);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct tasks_head for_dplane = INIT_DLIST(for_dplane), for_main = INIT_DLIST(for_main);
static struct event *t_main;
static bool in_batch;

/* Returns how many are waiting. */
static size_t add(struct tasks_head *queue, void (*run)(void *arg), const void *arg, size_t size)
{
	struct task *task = XCALLOC(MTYPE_SR_TASK, sizeof(*task) + size);

	task->run = run;
	task->arg = size ? memcpy(task->copy, arg, size) : (void *)arg;
	frr_mutex_lock_autounlock(&mutex);
	tasks_add_tail(queue, task);
	return tasks_count(queue);
}

static size_t waiting(struct tasks_head *queue)
{
	frr_mutex_lock_autounlock(&mutex);
	return tasks_count(queue);
}

static bool run_next(struct tasks_head *queue)
{
	struct task *task;

	frr_with_mutex (&mutex) {
		task = tasks_pop(queue);
	}
	if (!task)
		return false;

	task->run(task->arg);
	XFREE(MTYPE_SR_TASK, task);
	return true;
}

static void run_main(struct event *event)
{
	while (run_next(&for_main)) {
		if (event_should_yield(event)) {
			event_add_event(zsr_core.loop, run_main, NULL, 0, &t_main);
			return;
		}
	}
}

void zsr_to_dplane(void (*run)(void *arg), const void *arg, size_t size)
{
	if (add(&for_dplane, run, arg, size) == 1)
		dplane_provider_work_ready();
}

void zsr_to_main(void (*run)(void *arg), const void *arg, size_t size)
{
	if (add(&for_main, run, arg, size) % ANSWERS_PER_WAKE == 0 || !in_batch)
		event_add_event(zsr_core.loop, run_main, NULL, 0, &t_main);
}

bool zsr_queue_run(void)
{
	size_t count = waiting(&for_dplane);

	if (!count)
		return false;

	in_batch = true;
	frr_with_privs (&zserv_privs) {
		while (count--)
			run_next(&for_dplane);
	}
	in_batch = false;
	event_add_event(zsr_core.loop, run_main, NULL, 0, &t_main);
	if (waiting(&for_dplane))
		dplane_provider_work_ready();
	return true;
}

void zsr_later(void (*run)(struct event *event), long msec, struct event **timer)
{
	if (dplane_get_thread_master())
		event_add_timer_msec(dplane_get_thread_master(), run, NULL, msec, timer);
}

void zsr_queue_finish(void)
{
	while (run_next(&for_dplane) || run_next(&for_main))
		continue;
	event_cancel(&t_main);
}
