// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: what must hold of zebra's reading of any ICMPv6 error.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/icmp_error.h"
#include "tests/sr_policy/properties.h"

bool check_icmp(const uint8_t *data, size_t length)
{
	struct zsr_icmp_error event;
	bool ipv4;

	if (!zsr_icmp_error_read(&event, sr_reader_of(data, length), &in6addr_any))
		return false;

	/* The quote is the rest of the message, and has a whole header of the sender's family. */
	ipv4 = IS_IPADDR_V4(&event.sender);
	assert(event.inner.data >= data + 8 + 40);
	assert(event.inner.data + event.inner.left == data + length);
	assert(event.inner.left >= (ipv4 ? 20U : 40U));
	assert(event.destination.ipa_type == event.sender.ipa_type);
	assert(data[0] == (event.expired ? 3 : 2));
	assert(event.expired ? !event.mtu
			     : event.mtu >= (ipv4 ? ZSR_IPV4_MTU_MIN : ZSR_IPV6_MTU_MIN));
	assert(event.mtu < UINT16_MAX + 40U);
	return true;
}
