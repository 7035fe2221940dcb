// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of shares, weights and hops.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_forwarding.h"
#include "tests/sr_policy/test_lib.h"

static const uint32_t kernel_limits[] = { UINT8_MAX, UINT16_MAX };

/* Two constituents of equal weight, the first with lists of 1 to 3. */
static void weights_multiply_through_a_composite(void **state)
{
	static const uint32_t scales[] = { 1, 7, 1U << 30, 0x55555555 };
	static const uint32_t wanted[] = { 1, 3, 4 };

	SR_EACH (scale, scales, array_size(scales)) {
		uint32_t half = sr_share_scale(SR_SHARE_WHOLE, 3 * *scale, 6ULL * *scale);
		uint32_t values[] = { sr_share_scale(half, *scale, 4ULL * *scale),
				      sr_share_scale(half, 3 * *scale, 4ULL * *scale), half };

		sr_shares_to_weights(values, array_size(values), UINT16_MAX);
		assert_memory_equal(values, wanted, sizeof(wanted));
	}
}

static void small_ratios_are_exact(void **state)
{
	for (uint32_t weight = 2; weight <= UINT8_MAX; weight++) {
		uint32_t values[] = { sr_share_scale(SR_SHARE_WHOLE, weight, 2 * weight - 1),
				      sr_share_scale(SR_SHARE_WHOLE, weight - 1, 2 * weight - 1) };

		sr_shares_to_weights(values, array_size(values), UINT16_MAX);
		assert_int_equal(values[0], weight);
		assert_int_equal(values[1], weight - 1);
	}
}

static void no_live_path_rounds_to_zero(void **state)
{
	SR_EACH (limit, kernel_limits, array_size(kernel_limits)) {
		uint32_t tiny = sr_share_scale(SR_SHARE_WHOLE, 1, 1ULL << 32);
		uint32_t values[] = { sr_share_scale(tiny, 1, 1ULL << 32), SR_SHARE_WHOLE };

		sr_shares_to_weights(values, array_size(values), *limit);
		assert_int_equal(values[0], 1);
		assert_int_equal(values[1], *limit);
	}
}

static void random_weights_are_within_one_step(void **state)
{
	random_seed(9256);
	for (int round = 0; round < 5000; round++) {
		uint32_t limit = kernel_limits[round % 2], shares[8], weights[8];
		uint32_t top_share = 0, top_weight = 0;

		SR_EACH (share, shares, array_size(shares)) {
			*share = 1 + (random32() >> (4 + random_below(16)));
			top_share = MAX(top_share, *share);
		}
		memcpy(weights, shares, sizeof(shares));
		sr_shares_to_weights(weights, array_size(weights), limit);
		SR_EACH (weight, weights, array_size(weights))
			top_weight = MAX(top_weight, *weight);
		for (size_t i = 0; i < array_size(weights); i++) {
			assert_in_range(weights[i], 1, limit);
			assert_float_equal((float)weights[i] / top_weight,
					   (float)shares[i] / top_share,
					   1.01F / limit + 16.F / top_share);
		}
	}
}

static void equal_lists_share_a_hop_and_others_do_not(void **state)
{
	struct sr_forwarding forwarding = {};

	for (uint8_t i = 0; i < 3; i++) {
		struct sr_stack *stack = sr_stack_new(SR_PLANE_SRV6, SR_STACK_MAX);

		/* Only the last SID tells them apart. */
		stack->sids[SR_STACK_MAX - 1].address.s6_addr[15] = i % 2;
		sr_forwarding_add(&forwarding,
				  (struct sr_hop){ stack, 100, SR_ALL_CLASSES, SR_ACTION_LIST });
		sr_stack_unref(&stack);
	}
	assert_int_equal(sr_forwarding_width(&forwarding), 2);
	assert_int_equal(forwarding.hops[0].share, 200);
	assert_int_equal(forwarding.hops[1].share, 100);
	sr_forwarding_clear(&forwarding);
}

int test_forwarding(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(weights_multiply_through_a_composite),
		cmocka_unit_test(small_ratios_are_exact),
		cmocka_unit_test(no_live_path_rounds_to_zero),
		cmocka_unit_test(random_weights_are_within_one_step),
		cmocka_unit_test(equal_lists_share_a_hop_and_others_do_not),
	};

	return cmocka_run_group_tests_name("forwarding", tests, NULL, NULL);
}
