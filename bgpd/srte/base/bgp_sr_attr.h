// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: the attributes of a SAFI 73 route.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_SR_ATTR_H
#define _FRR_BGP_SR_ATTR_H

#include "bgpd/srte/base/bgp_sr_config.h"
#include "bgpd/bgp_attr.h"

PREDECL_HASH(bgp_tunnel_encaps);

/* What a value means under the present code points. */
struct bgp_sr_summary {
	uint32_t generation;
	uint16_t constituents;
	bool report;
	bool unknown;
};

/* The whole value of a Tunnel Encapsulation attribute, interned. It is never rewritten. */
struct bgp_tunnel_encap {
	struct bgp_tunnel_encaps_item item;
	uint32_t references;
	uint32_t hash;
	struct bgp_sr_summary summary;
	uint16_t length;
	/* RFC 4271 5: once set, the Partial bit stays. */
	bool partial;
	uint8_t bytes[];
};

/* Each returns a reference. */
extern struct bgp_tunnel_encap *bgp_tunnel_encap_intern(const uint8_t *bytes, uint16_t length,
							bool partial);
extern struct bgp_tunnel_encap *bgp_tunnel_encap_ref(struct bgp_tunnel_encap *value);
extern void bgp_tunnel_encap_unintern(struct bgp_tunnel_encap **value);

/* A path in the table holds its value itself. NULL releases it, and is harmless in any family. */
extern void bgp_path_set_encap(struct bgp_path_info *path, struct bgp_tunnel_encap *value);
/* All attributes of a path of any family, or NULL without one. They last for the block. */
#define bgp_path_attr(path) bgp_path_attr_in(path, &(struct attr){})
extern struct attr *bgp_path_attr_in(const struct bgp_path_info *path, struct attr *room);

/* As sr_wire_decode(), with the configured code points. */
extern struct sr_path *bgp_tunnel_encap_decode(struct bgp_tunnel_encap *value, uint32_t color,
					       struct sr_verdict *verdict);
/* Likewise for a path in the table; NULL if it is about to be withdrawn. */
extern struct sr_path *bgp_sr_contents(const struct bgp_path_info *path,
				       struct sr_verdict *verdict);
extern const struct bgp_sr_summary *bgp_sr_summary(struct bgp_tunnel_encap *value);

extern enum bgp_attr_parse_ret bgp_sr_attr_parse(struct bgp_attr_parser_args *args);
extern void bgp_attr_put_bytes(struct stream *s, uint8_t flags, uint8_t type, const void *value,
			       size_t length);
extern void bgp_sr_attr_put(struct stream *s, const struct attr *attr);

/* For other families. The first is false if a TLV or a sub-TLV overruns (RFC 9012 13). */
extern bool bgp_tunnel_encap_keep(struct bgp_attr_parser_args *args);
extern void bgp_tunnel_encap_pass_on(struct stream *s, const struct peer *peer,
				     const struct attr *attr);
/* It may be stock FRR 10, which reads past the attribute's end and then resets the session. */
extern bool bgp_tunnel_encap_trips(const struct peer *peer);

/* The next IPv4 route target from *position on, which starts at 0. */
extern bool bgp_sr_next_route_target(const struct attr *attr, uint32_t *position,
				     struct in_addr *target);
extern bool bgp_sr_has_route_target(const struct attr *attr, struct in_addr target);
extern bool bgp_sr_has_any_route_target(const struct attr *attr);
extern bool bgp_sr_no_advertise(const struct attr *attr);
/* RFC 9830 2.1. The address is also returned in its own family. */
extern struct sr_originator bgp_sr_originator(const struct bgp_path_info *path,
					      struct ipaddr *address);

/* Interned attributes for a route or report of ours; a target of 0 stands for NO_ADVERTISE. */
extern struct attr *bgp_sr_attr_new(struct bgp *bgp, afi_t afi, struct bgp_tunnel_encap *value,
				    struct in_addr target, bool report);

extern void bgp_sr_attr_finish(void);

#endif /* _FRR_BGP_SR_ATTR_H */
