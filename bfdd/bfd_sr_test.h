// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: tests of a segment list, for ping, traceroute and delay measurement.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_TEST_H
#define _FRR_BFD_SR_TEST_H

#include "lib/typesafe.h"
#include "lib/sr_policy_oam.h"

#include "bfdd/bfd_sr_packet.h"

PREDECL_DLIST(bfd_sr_tests);

/* Runs tests over one list, any number at a time. */
struct bfd_sr_tester {
	struct bfd_sr_sender sender;
	/* Gets each test's result, from an event of its own. It may close the tester. */
	void (*done)(struct bfd_sr_tester *tester, enum sr_test_kind kind,
		     const struct sr_test_result *result);
	/* Whether routers' errors are of interest. */
	bool errors;
	/* STAMP's session identifier. */
	uint16_t session;

	uint32_t stamp_sequence;
	/* For each kind: the shape that was last answered, or BFD_SR_SHAPES. */
	enum bfd_sr_shape shapes[SR_TEST_STAMP + 1];
	struct bfd_sr_tests_head tests;
};

/* The probe must last until the tester is closed, which ends its tests without results. */
extern void bfd_sr_tester_open(struct bfd_sr_tester *tester, const struct sr_probe *probe);
extern void bfd_sr_tester_close(struct bfd_sr_tester *tester);
/* The test's own probe counts only for its id and its interval. */
extern void bfd_sr_tester_run(struct bfd_sr_tester *tester, const struct sr_test *request);

#endif /* _FRR_BFD_SR_TEST_H */
