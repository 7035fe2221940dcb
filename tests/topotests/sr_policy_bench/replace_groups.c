// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The least that a change-over takes: waits for a link to go down, and replaces nexthop groups.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * usage: replace_groups IFINDEX FIRST_GROUP FIRST_NEXTHOP COUNT
 * Each group gets one nexthop, which is in the kernel already. It prints a line once it listens.
 */

#include <net/if.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>

#include <linux/nexthop.h>
#include <linux/rtnetlink.h>

/* Requests in one write. */
#define BATCH 256

struct request {
	struct nlmsghdr header;
	struct nhmsg nexthop;
	struct rtattr id_attr;
	uint32_t id;
	struct rtattr group_attr;
	struct nexthop_grp member;
};

static int link_went_down(int sock, long ifindex)
{
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} event;

	while (recv(sock, &event, sizeof(event), 0) > 0)
		if (event.header.nlmsg_type == RTM_NEWLINK && event.link.ifi_index == ifindex &&
		    !(event.link.ifi_flags & IFF_RUNNING))
			return 1;
	return 0;
}

int main(int argc, char **argv)
{
	struct sockaddr_nl address = { .nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK };
	int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
	struct request *requests;
	long count;
	int ok;

	if (argc != 5 || sock < 0 || bind(sock, (struct sockaddr *)&address, sizeof(address)))
		return EXIT_FAILURE;

	count = strtol(argv[4], NULL, 10);
	requests = calloc(count, sizeof(*requests));
	for (long i = 0; requests && i < count; i++)
		requests[i] = (struct request){
			.header = { sizeof(*requests), RTM_NEWNEXTHOP,
				    NLM_F_REQUEST | NLM_F_REPLACE },
			.id_attr = { RTA_LENGTH(sizeof(uint32_t)), NHA_ID },
			.id = strtol(argv[2], NULL, 10) + i,
			.group_attr = { RTA_LENGTH(sizeof(struct nexthop_grp)), NHA_GROUP },
			.member.id = strtol(argv[3], NULL, 10) + i,
		};
	puts("listening");
	fflush(stdout);

	ok = requests && link_went_down(sock, strtol(argv[1], NULL, 10));
	for (long i = 0; ok && i < count; i += BATCH)
		ok = send(sock, requests + i,
			  (count - i < BATCH ? count - i : BATCH) * sizeof(*requests), 0) > 0;
	free(requests);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
