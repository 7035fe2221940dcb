// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a list's round trips to its figures and its verdict.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bfdd/bfd_sr_samples.h"
#include "bfdd/bfd_sr_time.h"

/* The variation is the mean difference between one round trip and the next. */
static void summarize(struct bfd_sr_samples *samples)
{
	struct sr_delay_figures *figures = &samples->figures;
	uint32_t previous = 0, least = 0, most = 0, count = 0;
	uint64_t sum = 0, steps = 0;

	SR_EACH (sample, &samples->window[0], figures->recent_sent) {
		if (!*sample)
			continue;
		least = count++ ? MIN(least, *sample) : *sample;
		most = MAX(most, *sample);
		sum += *sample;
		if (previous)
			steps += MAX(previous, *sample) - MIN(previous, *sample);
		previous = *sample;
	}
	figures->recent_received = count;
	figures->minimum_us = least;
	figures->maximum_us = most;
	figures->average_us = count ? sum / count : 0;
	figures->variation_us = count > 1 ? steps / (count - 1) : 0;
}

static void judge(struct bfd_sr_samples *samples, uint32_t round_trip_us, int64_t now)
{
	enum sr_delay_verdict *verdict = &samples->figures.verdict;
	bool exceeded = *verdict == SR_DELAY_EXCEEDED, slow = round_trip_us > samples->bound_us;
	bool fast = round_trip_us * UINT64_C(100) <=
		    samples->bound_us * (uint64_t)BFD_SR_FAST_PERCENT;

	if (exceeded ? !fast : !slow) {
		*verdict = exceeded ? SR_DELAY_EXCEEDED : SR_DELAY_WITHIN;
		samples->contrary = 0;
		return;
	}

	if (!samples->contrary++)
		samples->contrary_since = now;
	if (samples->contrary < (exceeded ? BFD_SR_FAST_SAMPLES : BFD_SR_SLOW_SAMPLES) ||
	    (exceeded && now - samples->contrary_since < BFD_SR_FAST_SECONDS * BFD_SR_SECOND))
		return;
	*verdict = exceeded ? SR_DELAY_WITHIN : SR_DELAY_EXCEEDED;
	samples->contrary = 0;
}

void bfd_sr_samples_add(struct bfd_sr_samples *samples, uint32_t round_trip_us, int64_t now)
{
	struct sr_delay_figures *figures = &samples->figures;

	if (figures->recent_sent == BFD_SR_WINDOW)
		memmove(samples->window, samples->window + 1,
			--figures->recent_sent * sizeof(samples->window[0]));
	samples->window[figures->recent_sent++] = round_trip_us;
	figures->sent++;
	figures->received += !!round_trip_us;
	summarize(samples);

	/* A loss says nothing of the delay: liveness is for that. */
	if (round_trip_us && samples->bound_us)
		judge(samples, round_trip_us, now);
}

void bfd_sr_samples_clear(struct bfd_sr_samples *samples)
{
	samples->figures = (struct sr_delay_figures){ .id = samples->figures.id,
						      .stamp = samples->figures.stamp,
						      .verdict = samples->figures.verdict };
}
