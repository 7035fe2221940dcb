// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the firewall's chains that leave a packet one less in its TTL, whatever its class.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * A steering SID forwards a packet to a link, and so takes from its TTL as the forwarding step has
 * done. A class that can leave by a link gets one back beforehand. Where such a class has SRv6
 * lists too, those take it again.
 */

#include <zebra.h>

#include <netinet/ip6.h>

#include "zebra/srte/linux/ttl.h"

/* One way to change the TTL of a payload, which starts so many octets into nftables' base. */
struct change {
	const char *name, *base;
	unsigned int payload;
	bool adds;
};

/*
 * nftables cannot add. So this finds the run of bits that a carry, or a borrow, passes from the
 * field's first octet, and flips it. As in a checksum, the run goes on in the second octet.
 */
static void put_carry(char **text, const struct change *change, unsigned int octet,
		      unsigned int bits, bool borrow, const char *verdict)
{
	unsigned int run = 0;
	char field[16];

	snprintf(field, sizeof(field), "@%s,%u,%u", change->base, 8 * (change->payload + octet),
		 bits);
	for (unsigned int i = 0; i < bits; i++) {
		unsigned int bit = 1U << (bits - 8 + i) % bits;

		run |= bit;
		zsr_nft_put(text, "%s & 0x%x == 0x%x ", field, run, borrow ? bit : run ^ bit);
		zsr_nft_put(text, "%s set %s ^ 0x%x %s\n", field, field, run, verdict);
	}
}

static void put_change(char **text, const struct change *change)
{
	char to_checksum[32];

	snprintf(to_checksum, sizeof(to_checksum), "goto %s_checksum", change->name);
	zsr_nft_put(text, "chain %s_checksum {\n", change->name);
	/* A checksum goes the other way, and the run has no end in one of its two zeros. */
	put_carry(text, change, offsetof(struct ip, ip_sum), 16, change->adds, "accept");
	zsr_nft_put(text, "@%s,%zu,16 set 0x%x\n", change->base,
		    8 * (change->payload + offsetof(struct ip, ip_sum)),
		    change->adds ? 0xfeff : 0x0100);
	zsr_nft_put(text, "}\nchain %s_ipv4 {\n", change->name);
	put_carry(text, change, offsetof(struct ip, ip_ttl), 8, !change->adds, to_checksum);
	zsr_nft_put(text, "}\nchain %s_ipv6 {\n", change->name);
	put_carry(text, change, offsetof(struct ip6_hdr, ip6_hlim), 8, !change->adds, "accept");
	zsr_nft_put(text, "}\n");
}

void zsr_nft_put_refund(char **text)
{
	put_change(text, &(struct change){ "refund", "nh", sizeof(struct ip6_hdr), true });
	zsr_nft_put(text, "chain refund {\nip6 nexthdr %u goto refund_ipv4\ngoto refund_ipv6\n}\n",
		    IPPROTO_IPIP);
}

void zsr_nft_put_charge(char **text)
{
	put_change(text, &(struct change){ "charge", "th", 0, false });
}
