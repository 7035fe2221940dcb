// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: validity, limits and usability of received routes (RFC 9830 4.2, 5).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * In this folder, routes enter the table from a neighbor or from pathd, and leave it for the
 * neighbors. What a path means is for pathd to say.
 */

#ifndef _FRR_BGP_SR_RECEIVE_H
#define _FRR_BGP_SR_RECEIVE_H

#include "bgpd/srte/base/bgp_sr_attr.h"

extern enum bgp_attr_parse_ret bgp_sr_reach_parse(struct bgp_attr_parser_args *args, afi_t afi,
						  struct bgp_nlri *nlri);
/* attr is NULL if the UPDATE's attributes are malformed. */
extern int bgp_sr_nlri_parse(struct peer *peer, struct attr *attr, struct bgp_nlri *packet,
			     bool withdraw);

extern const char *bgp_sr_validate(struct peer *peer, struct bgp_dest *dest,
				   const struct attr *attr, const struct bgp_path_info *former,
				   bool replay);
/* Keeps the neighbor's count of composite paths. */
extern void bgp_sr_path_changed(struct bgp_path_info *path, afi_t afi);
/* After a change of code points or limits. */
extern void bgp_sr_revalidate(struct bgp *bgp);

enum bgp_sr_usability {
	BGP_SR_USABLE,
	BGP_SR_OURS,
	BGP_SR_REPORT,
	BGP_SR_OTHER_HEADEND,
	BGP_SR_UNKNOWN_SUB_TLV,
	BGP_SR_USABILITIES,
};

extern enum bgp_sr_usability bgp_sr_usability(const struct bgp_path_info *path);
/* Whether graceful restart keeps the path. */
extern bool bgp_sr_path_stale(const struct bgp_path_info *path);
extern int bgp_sr_path_cmp(const struct bgp_path_info *a, const struct bgp_path_info *b);

#define BGP_SR_ERRORS	   32
#define BGP_SR_ERROR_BYTES 256

/* A route that was treated as withdrawn. */
struct bgp_sr_error {
	time_t time;
	char peer[INET6_ADDRSTRLEN];
	/* AF_UNSPEC if it could not be read. */
	struct prefix nlri;
	struct sr_verdict verdict;
	/* The first of the verdict's bytes. */
	uint8_t bytes[BGP_SR_ERROR_BYTES];
};

/* The latest is 0. NULL after the last. */
extern const struct bgp_sr_error *bgp_sr_error(afi_t afi, unsigned int age);
extern void bgp_sr_errors_clear(struct bgp *bgp, afi_t afi);

#endif /* _FRR_BGP_SR_RECEIVE_H */
