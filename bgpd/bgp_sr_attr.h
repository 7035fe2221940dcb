// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the attributes of a SAFI 73 route.
 */

#ifndef _FRR_BGP_SR_ATTR_H
#define _FRR_BGP_SR_ATTR_H

#include "lib/typesafe.h"

#include "bgpd/bgp_sr_policy.h"
#include "bgpd/bgp_attr.h"

PREDECL_HASH(bgp_sr_values);

/* What a value means under the present code points. */
struct bgp_sr_summary {
	uint32_t generation;
	uint16_t constituents;
	bool report;
	bool unknown;
};

/* The whole value of a Tunnel Encapsulation attribute, interned. It is never rewritten. */
struct bgp_sr_value {
	struct bgp_sr_values_item item;
	uint32_t references;
	uint32_t hash;
	struct bgp_sr_summary summary;
	uint16_t length;
	/* RFC 4271 5: once set, the Partial bit stays. */
	bool partial;
	uint8_t bytes[];
};

/* Each returns a reference. */
extern struct bgp_sr_value *bgp_sr_value_get(const uint8_t *bytes, uint16_t length, bool partial);
extern struct bgp_sr_value *bgp_sr_value_hold(struct bgp_sr_value *value);
extern void bgp_sr_value_drop(struct bgp_sr_value **value);

/* As sr_wire_decode(), with the configured code points. */
extern struct sr_path *bgp_sr_value_decode(struct bgp_sr_value *value, uint32_t color,
					   struct sr_verdict *verdict);
extern const struct bgp_sr_summary *bgp_sr_summary(const struct attr *attr);

/* As bgp_attr_parse(). After a fault in a SAFI 73 UPDATE it still yields the NLRI. */
extern enum bgp_attr_parse_ret bgp_sr_attrs_parse(struct peer *peer, struct attr *attr,
						  bgp_size_t size, struct bgp_nlri *reach,
						  struct bgp_nlri *unreach);
extern enum bgp_attr_parse_ret bgp_sr_attr_parse(struct bgp_attr_parser_args *args);
extern void bgp_sr_attr_put(struct stream *s, const struct attr *attr);

/* The next IPv4 route target from *position on, which starts at 0. */
extern bool bgp_sr_next_target(const struct attr *attr, uint32_t *position, struct in_addr *target);
extern bool bgp_sr_has_target(const struct attr *attr, struct in_addr target);
extern bool bgp_sr_has_any_target(const struct attr *attr);
extern bool bgp_sr_no_advertise(const struct attr *attr);
/* RFC 9830 2.1. The address is also returned in its own family. */
extern struct sr_originator bgp_sr_originator(const struct bgp_path_info *path,
					      struct ipaddr *address);

/* Interned attributes for a route or report of ours; a target of 0 stands for NO_ADVERTISE. */
extern struct attr *bgp_sr_attr_new(struct bgp *bgp, afi_t afi, struct bgp_sr_value *value,
				    struct in_addr target, bool report);

extern void bgp_sr_attr_finish(void);

#endif /* _FRR_BGP_SR_ATTR_H */
