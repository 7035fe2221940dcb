// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: cmocka, seeded random numbers, and test data.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_SUPPORT_H
#define _FRR_TESTS_SR_POLICY_SUPPORT_H

#include <setjmp.h>
#include <cmocka.h>

#include "lib/sr_policy_buffer.h"

/* The sequence is the same on every machine. */
extern void random_seed(uint64_t seed);
extern uint32_t random32(void);
extern uint32_t random_below(uint32_t limit);
extern void random_fill(void *bytes, size_t length);

/* A copy with a few bytes changed or cut, in memory of just its length, for free(). */
extern uint8_t *mutate(const struct sr_writer *original, size_t *length);

extern void put_hex(struct sr_writer *w, const char *hex);
extern struct ipaddr address_of(const char *text);

/* The path of a file that is kept beside the checkout; skips the test if it is not there. */
extern const char *shared_file(const char *name);

#endif /* _FRR_TESTS_SR_POLICY_SUPPORT_H */
