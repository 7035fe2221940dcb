// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the groups of unit tests for lib/. Each returns its number of failures.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_TESTS_SR_POLICY_TEST_LIB_H
#define _FRR_TESTS_SR_POLICY_TEST_LIB_H

#include "tests/sr_policy/support.h"

extern int test_wire(void);
extern int test_vectors(void);
extern int test_message(void);
extern int test_channel(void);
extern int test_forwarding(void);
extern int test_color(void);

#endif /* _FRR_TESTS_SR_POLICY_TEST_LIB_H */
