// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the kernel's settings, links and neighbors.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_LINUX_SYSTEM_H
#define _FRR_ZEBRA_SRTE_LINUX_SYSTEM_H

#include "zebra/srte/linux/state.h"

/* The name is a path under /proc/sys/net. The first returns -1 if there is no such setting. */
extern long zsr_sysctl_get(const char *name);
extern void zsr_sysctl_set(const char *name, int digit);

extern struct zsr_system zsr_system_read(void);

/* Names a forward or postrouting chain that is not ours, in printable text; else it is empty. */
extern void zsr_firewall_find(char *name, size_t size);

struct zsr_link {
	/* 0 if there is no such link. */
	ifindex_t ifindex;
	char name[IFNAMSIZ], alias[64];
	unsigned int flags, mtu;
	struct ethaddr mac;
	/* Of a VRF's own device. */
	uint32_t vrf_table;
	bool in_vrf;
	/* Its VRF, bridge or bond; and the link under a VLAN interface, if in our namespace. */
	ifindex_t master, vlan_parent;
};

/* By its name, or else by its index. */
extern struct zsr_link zsr_link_get(const char *name, ifindex_t ifindex);
/* A new darr. */
extern struct zsr_link *zsr_links_get(void);
/* Whether a firewall chain can name it. */
extern bool zsr_link_can_be_named(const struct zsr_link *link);
/* That, and whether labelled packets come in by it from outside. */
extern bool zsr_link_takes_labels(const struct zsr_link *link);

/* Fills in the neighbor's address, and has the kernel act as if a packet went there. */
extern void zsr_neighbor_find(struct sr_label_way *way);

#endif /* _FRR_ZEBRA_SRTE_LINUX_SYSTEM_H */
