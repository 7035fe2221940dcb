// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BGP SR Policy: validity, limits and usability of received routes (RFC 9830 4.2, 5).
 */

#ifndef _FRR_BGP_SR_RECEIVE_H
#define _FRR_BGP_SR_RECEIVE_H

#include "bgpd/bgp_sr_policy.h"

/* attr is NULL if the UPDATE's attributes are malformed. */
extern int bgp_sr_nlri_parse(struct peer *peer, struct attr *attr, struct bgp_nlri *packet,
			     bool withdraw);

/*
 * Why a route must be treated as withdrawn, or NULL. former is the path that it would replace.
 * A replay comes from soft reconfiguration, and is not counted a second time.
 */
extern const char *bgp_sr_refuse(struct peer *peer, struct bgp_dest *dest, const struct attr *attr,
				 const struct bgp_path_info *former, bool replay);
/* Keeps the neighbour's count of composite paths. */
extern void bgp_sr_path_changed(struct bgp_path_info *path, afi_t afi);
/* After a change of code points or limits. */
extern void bgp_sr_judge_again(struct bgp *bgp);

enum bgp_sr_use {
	BGP_SR_USABLE,
	BGP_SR_OURS,
	BGP_SR_REPORT,
	BGP_SR_OTHER_HEADEND,
	BGP_SR_UNKNOWN_SUB_TLV,
	BGP_SR_USES,
};

extern enum bgp_sr_use bgp_sr_use(const struct bgp_path_info *path);
/* Whether graceful restart keeps the path. */
extern bool bgp_sr_path_stale(const struct bgp_path_info *path);
/* Above 0 if only b is a report, below 0 if only a is. */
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
