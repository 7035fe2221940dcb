// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy unit tests: seeded random numbers, and test data.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "tests/sr_policy/support.h"

static unsigned short generator[3];

void random_seed(uint64_t seed)
{
	for (size_t i = 0; i < array_size(generator); i++)
		generator[i] = seed >> (16 * i);
}

uint32_t random32(void)
{
	return jrand48(generator);
}

uint32_t random_below(uint32_t limit)
{
	return (uint64_t)random32() * limit >> 32;
}

void random_fill(void *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++)
		((uint8_t *)bytes)[i] = random_below(256);
}

uint8_t *mutate(const struct sr_writer *original, size_t *length)
{
	uint8_t *copy;

	*length = random_below(8) ? original->length : 1 + random_below(original->length);
	copy = malloc(*length);
	memcpy(copy, original->data, *length);
	for (uint32_t changes = 1 + random_below(3); changes; changes--) {
		uint8_t *byte = &copy[random_below(*length)];

		/* Lengths and counts that are off by one are the likeliest to go unnoticed. */
		*byte = random_below(2) ? random_below(256) : *byte + 2 * random_below(2) - 1;
	}
	return copy;
}

void put_hex(struct sr_writer *w, const char *hex)
{
	for (; isxdigit((uint8_t)hex[0]) && isxdigit((uint8_t)hex[1]); hex += 2)
		sr_put8(w, strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16));
}

struct ipaddr address_of(const char *text)
{
	struct ipaddr address;

	assert_int_equal(str2ipaddr(text, &address), 0);
	return address;
}

const char *shared_file(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "/srv/shared/%s", name);
	if (access(path, R_OK)) {
		fprintf(stderr, "skipping a test: ../shared/%s is absent\n", name);
		skip();
	}
	return path;
}
