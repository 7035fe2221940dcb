// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: from a segment list to the SIDs that packets get (RFC 9256 4 and 5.1).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_PATH_STACK_H
#define _FRR_PATH_STACK_H

#include "lib/sr_policy_forwarding.h"
#include "lib/sr_policy_reason.h"

struct path_stack_options {
	bool reduced;
	/* Pack NEXT-CSID containers (RFC 9800 6.2). */
	bool compress;
	bool insert_path_segment;
	enum sr_enlp enlp;

	/* The SID of a segment of type C to K; one without a plane if it is unknown. */
	struct sr_sid (*resolve)(const struct sr_segment *segment);
	/* Whether the SID of a segment of type A or B exists. */
	bool (*exists)(const struct sr_sid *sid);
};

/* Whether the segment gives its SID, and does not only describe it. */
extern bool path_stack_has_sid(const struct sr_segment *segment);
/* Sets *sid to the one that is given or found, and returns what stands against it. */
extern enum sr_reason path_stack_sid(const struct sr_segment *segment,
				     const struct path_stack_options *options, struct sr_sid *sid);

/* Sets *stack, or returns why there is none. A list is never cut to fit. */
extern enum sr_reason path_stack_build(struct sr_stack **stack, const struct sr_list *list,
				       const struct path_stack_options *options);

/* RFC 8986 4.16.3: whether an End or End.X behavior has the USD flavor. */
extern bool path_behavior_decapsulates(uint16_t behavior);
/*
 * Gives an SRv6 list that does not decapsulate its plain form, which ends with the endpoint's
 * address: Linux takes the outer header off there. That address can stand for its node's SID.
 */
extern void path_stack_add_plain(struct sr_stack *stack, const struct sr_list *list,
				 bool ends_with_node, const struct ipaddr *endpoint,
				 const struct path_stack_options *options);

/* Whether building it asks the TE database. */
extern bool path_stack_needs_database(const struct sr_list *list);

#endif /* _FRR_PATH_STACK_H */
