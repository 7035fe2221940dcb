// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What sets an address family apart from bgpd's common handling of routes. All is optional.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BGP_FAMILY_H
#define _FRR_BGP_FAMILY_H

#include "bgpd/bgpd.h"
#include "bgpd/bgp_attr.h"
#include "bgpd/bgp_route.h"

struct bgp_adj_out;
struct update_subgroup;

struct bgp_family {
	/* In "address-family", and by AFI in the text and the JSON of show commands. */
	const char *keyword, *title[AFI_MAX], *json_key[AFI_MAX];

	/* RFC 7606 holds on internal sessions too. */
	bool treat_as_withdraw;
	/* No FIB, multipath, labels or IP prefixes. */
	bool not_forwarded;
	bool graceful_restart;
	/* nlri_parse() fills in the ORIGINATOR_ID for reflection. */
	bool sets_originator;
	bool one_nlri_per_update;
	/* Paths differ in attribute 23, so each holds its own and they share the others. */
	bool encap_per_path;

	/* The rest of MP_REACH_NLRI, after its AFI and SAFI. */
	enum bgp_attr_parse_ret (*reach_parse)(struct bgp_attr_parser_args *args, afi_t afi,
					       struct bgp_nlri *nlri);
	int (*nlri_parse)(struct peer *peer, struct attr *attr, struct bgp_nlri *nlri,
			  bool withdraw);
	void (*nlri_put)(struct stream *s, const struct prefix *p, bool addpath, uint32_t id);
	/* Attribute 23 */
	enum bgp_attr_parse_ret (*encap_parse)(struct bgp_attr_parser_args *args);
	void (*encap_put)(struct stream *s, const struct attr *attr);

	/* Why a route is treated as withdrawn, or NULL. It would replace former. */
	const char *(*validate)(struct peer *peer, struct bgp_dest *dest, const struct attr *attr,
				const struct bgp_path_info *former, bool soft_reconfig);
	void (*path_changed)(struct bgp_path_info *path, afi_t afi);
	/* The first step of best-path selection: above 0 if a wins, and 0 to go on. */
	int (*path_cmp)(const struct bgp_path_info *a, const struct bgp_path_info *b);
	/* Selection has run, or graceful restart has made the best path stale. */
	void (*selected)(struct bgp_dest *dest, const struct bgp_path_info *former,
			 const struct bgp_path_info *best);

	/* In place of group_announce_route() and subgroup_announce_table(). */
	void (*announce_dest)(struct bgp *bgp, struct bgp_dest *dest);
	void (*announce_table)(struct update_subgroup *subgroup);
	/* The last step of subgroup_announce_check(); attr is what would be sent. */
	bool (*announce_check)(struct update_subgroup *subgroup, struct bgp_dest *dest,
			       const struct bgp_path_info *path, struct attr *attr);
	/* Confirms a duplicate that bgpd knows only by its hash. */
	bool (*already_sent)(const struct bgp_adj_out *adj, const struct attr *attr);

	/* Returns true if it took over from bgp_show(). */
	bool (*show)(struct vty *vty, struct bgp *bgp, afi_t afi, enum bgp_show_type type,
		     uint16_t flags, int *result);
	/* Appends MRT records from that sequence number on, and returns the next. */
	unsigned int (*dump_table)(FILE *file, unsigned int sequence);
	void (*config_write_peer)(struct vty *vty, struct peer *peer, const char *name, afi_t afi);
};

extern const struct bgp_family bgp_families[SAFI_MAX];

#define bgp_family(safi) (&bgp_families[(safi) < SAFI_MAX ? (safi) : SAFI_UNSPEC])
#define bgp_family_call(safi, hook, otherwise, ...)                                                \
	(bgp_family(safi)->hook ? bgp_family(safi)->hook(__VA_ARGS__) : (otherwise))

/* These scan the UPDATE being read, so they are for errors and rare attributes. */
extern const struct bgp_family *bgp_update_family(struct peer *peer);
/* Fills in those that are still empty, and returns where the attributes end. */
extern size_t bgp_update_locate_nlri(struct peer *peer, struct bgp_nlri *reach,
				     struct bgp_nlri *unreach);

#endif /* _FRR_BGP_FAMILY_H */
