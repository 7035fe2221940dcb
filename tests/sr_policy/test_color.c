// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of the choice of a policy for a colour (RFC 9256 8.8.1).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy.h"
#include "lib/sr_policy_color.h"
#include "tests/sr_policy/test_lib.h"

#define COLOR	0x80000000U
#define CHOICES 5

/* The choices in the RFC's order, and two neighbouring colours that are always valid. */
static struct sr_policy_key policies[CHOICES + 2];
static unsigned int invalid;

static const struct sr_policy_key *seek(const struct sr_policy_key *key)
{
	const struct sr_policy_key *first = NULL;

	for (size_t i = 0; i < array_size(policies); i++)
		if (!(invalid & 1U << i) && sr_policy_key_cmp(&policies[i], key) >= 0 &&
		    (!first || sr_policy_key_cmp(&policies[i], first) < 0))
			first = &policies[i];
	return first;
}

static void check_order(const char *const endpoints[CHOICES])
{
	static const size_t reach[] = {
		[SR_MATCH_ENDPOINT] = 1,
		[SR_MATCH_NULL_ENDPOINT] = 3,
		[SR_MATCH_ANY_ENDPOINT] = CHOICES,
	};
	struct sr_color color = { .endpoint = address_of(endpoints[0]), .color = COLOR };

	for (size_t i = 0; i < CHOICES; i++)
		policies[i] = (struct sr_policy_key){ COLOR, address_of(endpoints[i]) };
	policies[CHOICES] = (struct sr_policy_key){ COLOR - 1, color.endpoint };
	policies[CHOICES + 1] = (struct sr_policy_key){ COLOR + 1, color.endpoint };

	for (invalid = 0; invalid < 1U << CHOICES; invalid++) {
		size_t first = __builtin_ctz(~invalid);

		for (size_t match = 0; match < array_size(reach); match++) {
			color.match = match;
			assert_ptr_equal(sr_color_match(&color, seek),
					 first < reach[match] ? &policies[first] : NULL);
		}
	}
}

static void an_ipv6_next_hop_follows_the_color_only_bits(void **state)
{
	check_order((const char *[]){ "2001:db8::1", "::", "0.0.0.0", "2001:db8::9", "192.0.2.9" });
}

static void an_ipv4_next_hop_follows_the_color_only_bits(void **state)
{
	check_order((const char *[]){ "192.0.2.1", "0.0.0.0", "::", "192.0.2.9", "2001:db8::9" });
}

static void color_zero_has_no_policy(void **state)
{
	struct sr_color color = { .endpoint = address_of("::"), .match = SR_MATCH_ANY_ENDPOINT };

	invalid = 0;
	policies[0] = (struct sr_policy_key){ 0, color.endpoint };
	assert_null(sr_color_match(&color, seek));
}

static void keys_sort_over_the_whole_range(void **state)
{
	struct sr_policy_key low = { 1, address_of("::") }, high = { UINT32_MAX, address_of("::") };

	assert_true(sr_policy_key_cmp(&low, &high) < 0);
	assert_true(sr_policy_key_cmp(&high, &low) > 0);
}

int test_color(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_ipv6_next_hop_follows_the_color_only_bits),
		cmocka_unit_test(an_ipv4_next_hop_follows_the_color_only_bits),
		cmocka_unit_test(color_zero_has_no_policy),
		cmocka_unit_test(keys_sort_over_the_whole_range),
	};

	return cmocka_run_group_tests_name("color", tests, NULL, NULL);
}
