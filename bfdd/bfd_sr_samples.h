// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a list's round trips to its figures, and to whether it is within its bound.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_SAMPLES_H
#define _FRR_BFD_SR_SAMPLES_H

#include "lib/sr_policy_oam.h"

#define BFD_SR_WINDOW 20

/* So many round trips in a row above the bound exceed it. */
#define BFD_SR_SLOW_SAMPLES 3
/* To be within it again takes so many in a row at that part of it, and so long. */
#define BFD_SR_FAST_SAMPLES 10
#define BFD_SR_FAST_PERCENT 90
#define BFD_SR_FAST_SECONDS 5

struct bfd_sr_samples {
	/* 0 if there is none. */
	uint32_t bound_us;
	struct sr_delay_figures figures;

	/* The oldest first; 0 for a probe that was lost. */
	uint32_t window[BFD_SR_WINDOW];
	/* The round trips in a row that speak against the verdict, and when the first came. */
	unsigned int contrary;
	int64_t contrary_since;
};

/* A round trip, or 0 for a loss, at a time in microseconds. */
extern void bfd_sr_samples_add(struct bfd_sr_samples *samples, uint32_t round_trip_us, int64_t now);
/* Forgets all but the verdict. */
extern void bfd_sr_samples_clear(struct bfd_sr_samples *samples);

#endif /* _FRR_BFD_SR_SAMPLES_H */
