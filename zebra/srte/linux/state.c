// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the Linux back end's settings, what it knows of the system, and its addresses.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <sys/random.h>

#include "lib/network.h"

#include "zebra/srte/linux/state.h"

struct zsr_linux zsr_linux;

const struct in6_addr zsr_device_gate = { .s6_addr = { 0xfe, 0x80, [15] = 1 } };
const struct in6_addr zsr_dead_gate = { .s6_addr = { 0xfe, 0x80, [14] = 0xde, 0xad } };

bool zsr_uses_link(ifindex_t ifindex)
{
	SR_EACH (link, zsr_linux.links, darr_len(zsr_linux.links))
		if (*link == ifindex)
			return true;
	return false;
}

void zsr_use_link(ifindex_t ifindex)
{
	if (!zsr_uses_link(ifindex))
		darr_push(zsr_linux.links, ifindex);
}

struct prefix zsr_range_half(bool tokens)
{
	struct prefix half = zsr_linux.settings.ipv6_range;

	apply_mask(&half);
	if (tokens)
		half.u.prefix6.s6_addr[half.prefixlen / 8] |= 0x80 >> (half.prefixlen % 8);
	half.prefixlen++;
	return half;
}

struct in6_addr zsr_no_sid(void)
{
	return zsr_range_half(false).u.prefix6;
}

struct prefix zsr_tunnel_sources(void)
{
	struct prefix sources = zsr_range_half(false);

	sources.prefixlen = IPV6_MAX_BITLEN - 8 * sizeof(struct zsr_link_classes);
	return sources;
}

static bool in_use(const struct ipaddr *address)
{
	struct zsr_fib_key first = { .table = zsr_linux.settings.table_base, .address = *address };
	struct zsr_fib_key shared = { .table = zsr_shared_table(), .address = *address };

	return zsr_fib_has(&first) || zsr_fib_has(&shared);
}

/* These addresses never leave the router, so 63 random bits keep them from being guessed. */
static struct ipaddr new_secret(bool token)
{
	struct ipaddr address;

	do {
		struct in6_addr value = zsr_range_half(token).u.prefix6;
		uint32_t bits[2];

		if (getrandom(bits, sizeof(bits), GRND_NONBLOCK) != sizeof(bits)) {
			bits[0] = frr_weak_random();
			bits[1] = frr_weak_random();
		}
		value.s6_addr32[2] |= htonl(bits[0] >> 1);
		value.s6_addr32[3] = bits[1];
		address = zsr_address(AF_INET6, &value);
	} while (in_use(&address));
	return address;
}

struct ipaddr zsr_new_sid(void)
{
	return new_secret(false);
}

bool zsr_new_token(int family, struct ipaddr *token, struct zsr_error *error)
{
	const struct prefix *range = &zsr_linux.settings.ipv4_range;
	uint32_t mask = UINT32_MAX >> range->prefixlen;
	static uint32_t last;

	if (family == AF_INET6) {
		*token = new_secret(true);
		return true;
	}

	/* All but the range's first and last address. */
	for (uint32_t tries = mask - 1; tries; tries--) {
		uint32_t value;

		last = last % (mask - 1) + 1;
		value = htonl((ntohl(range->u.prefix4.s_addr) & ~mask) | last);
		*token = zsr_address(AF_INET, &value);
		if (!in_use(token))
			return true;
	}
	return zsr_fail(error, "all IPv4 steering addresses in %pFX are in use", range);
}
