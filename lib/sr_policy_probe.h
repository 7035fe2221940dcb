// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a liveness session for one segment list, which pathd asks of bfdd.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_PROBE_H
#define _FRR_SR_POLICY_PROBE_H

#include "lib/if.h"
#include "lib/mpls.h"
#include "lib/prefix.h"
#include "lib/sr_policy_forwarding.h"

enum sr_probe_mode {
	SR_PROBE_OFF,
	/* Over the list, then the reverse list, then to our own encapsulation source. */
	SR_PROBE_ECHO,
	/* Over the list, to an S-BFD reflector at the endpoint (RFC 7880). */
	SR_PROBE_SBFD,
};

struct sr_probe_settings {
	enum sr_probe_mode mode;
	uint32_t interval_ms;
	uint32_t multiplier;
	/* The reflector's. */
	uint32_t discriminator;
};

/*
 * bfdd answers with the first verdict, at the latest after the detection time,
 * and with each change. Its sessions go with pathd, unless zebra watches them.
 * Ids are not reused, not even by the next pathd.
 */
struct sr_probe {
	uint32_t id;
	struct sr_probe_settings settings;
	/* The policy's; unset for an SRv6 echo, which does not need it. */
	struct ipaddr endpoint;
	struct sr_stack *list;
	/* NULL, or in the list's plane. */
	struct sr_stack *reverse;
};

extern void sr_put_probe(struct sr_writer *w, const struct sr_probe *probe);
/* The caller frees the probe, also if the reader failed. */
extern void sr_get_probe(struct sr_reader *r, struct sr_probe *probe);
extern void sr_probe_free(struct sr_probe *probe);

/* Where the label table sends a packet that starts with a label. */
struct sr_label_way {
	mpls_label_t label;
	/* 0 if nowhere, or if the neighbour is not resolved. */
	ifindex_t ifindex;
	struct ipaddr gate;
	struct ethaddr mac;
	/* In place of the label. */
	uint8_t count;
	mpls_label_t labels[MPLS_MAX_LABELS];
};

extern void sr_put_label_way(struct sr_writer *w, const struct sr_label_way *way);
extern void sr_get_label_way(struct sr_reader *r, struct sr_label_way *way);

#endif /* _FRR_SR_POLICY_PROBE_H */
