// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's two clocks, and limits on rates.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_TIME_H
#define _FRR_BFD_SR_TIME_H

#include "lib/monotime.h"

#define BFD_SR_MSEC   INT64_C(1000)
#define BFD_SR_SECOND (1000 * BFD_SR_MSEC)

/* For timers: monotonic microseconds. */
static inline int64_t bfd_sr_now(void)
{
	struct timeval time;

	monotime(&time);
	return time.tv_sec * BFD_SR_SECOND + time.tv_usec;
}

static inline int64_t bfd_sr_nanoseconds(struct timespec time)
{
	return time.tv_sec * BFD_SR_SECOND * 1000 + time.tv_nsec;
}

/* For packets: nanoseconds since 1970, as the kernel stamps them. */
static inline int64_t bfd_sr_timestamp(void)
{
	struct timespec time;

	clock_gettime(CLOCK_REALTIME, &time);
	return bfd_sr_nanoseconds(time);
}

/* The time by which what it has let through would have been sent at an even pace. */
struct bfd_sr_rate {
	int64_t due;
};

/* Allows so many in a second, and a quarter of that in a burst. */
static inline bool bfd_sr_rate_allows(struct bfd_sr_rate *rate, unsigned int per_second,
				      int64_t now)
{
	if (rate->due - now >= BFD_SR_SECOND / 4)
		return false;
	rate->due = MAX(rate->due, now) + BFD_SR_SECOND / per_second;
	return true;
}

#endif /* _FRR_BFD_SR_TIME_H */
