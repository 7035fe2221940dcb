// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: a kernel in memory, in place of zebra/srte/linux/kernel.c.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_ZEBRA_KERNEL_H
#define _FRR_TESTS_SR_POLICY_ZEBRA_KERNEL_H

#include "zebra/srte/linux/kernel.h"

struct fake_kernel {
	/* Requests so far; those of them that replaced something; and the one to refuse, or 0. */
	unsigned int writes, replacements, refuse_at;
	/* Users of shared kinds. */
	int holds;
};

extern struct fake_kernel fake_kernel;

/* What a packet of that class meets from that key on, as a darr of text. */
extern char *fake_kernel_follow(struct zsr_fib_key start, unsigned int fc);
/* Somebody else deletes it. */
extern void fake_kernel_delete(struct zsr_fib_key gone);
extern size_t fake_kernel_size(void);

#endif /* _FRR_TESTS_SR_POLICY_ZEBRA_KERNEL_H */
