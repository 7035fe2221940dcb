// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the index from a policy, a label or a gateway to the groups that depend on it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_ZEBRA_SRTE_DEPENDENCY_H
#define _FRR_ZEBRA_SRTE_DEPENDENCY_H

#include "zebra/srte/forwarding.h"

struct zsr_topic {
	enum {
		/* Without an address: the first policy of that color. */
		ZSR_TOPIC_POLICY,
		ZSR_TOPIC_LABEL,
		ZSR_TOPIC_GATE,
		ZSR_TOPIC_LINK,
		ZSR_TOPIC_PROBE,
		/* The end of a wait for routes or labels, after a graceful restart. */
		ZSR_TOPIC_RESTART,
	} type;
	/* The color, the label, the gateway's VRF, the interface's index, or the probe's id. */
	uint32_t number;
	struct ipaddr address;
};

struct zsr_dependent {
	/* Woken for a policy, it must read its inputs again, and need not be woken until it has. */
	void (*wake)(struct zsr_dependent *dependent);
	/* A darr. */
	struct zsr_dependency **dependencies;
};

extern void zsr_depend(struct zsr_dependent *dependent, struct zsr_topic topic);
/* Drops what it has not depended on again since the last call, and tells of each such topic. */
extern void zsr_dependent_trim(struct zsr_dependent *dependent,
			       void (*dropped)(const struct zsr_topic *topic));

extern bool zsr_topic_in_use(struct zsr_topic topic);
extern void zsr_wake(struct zsr_topic topic);

#endif /* _FRR_ZEBRA_SRTE_DEPENDENCY_H */
