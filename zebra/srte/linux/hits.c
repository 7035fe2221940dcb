// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: counts the packets that each rule of the class map matches.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "zebra/srte/linux/hits.h"

#define DECLARATION "counter hits"

/* A darr: a total for each counter that the present settings call for. */
static struct zsr_hits *totals;

static struct zsr_hits *find(struct zsr_hits *all, uint32_t rule)
{
	SR_EACH (hits, all, darr_len(all))
		if (hits->rule == rule)
			return hits;
	return NULL;
}

static void keep(struct zsr_hits *former, uint32_t rule)
{
	const struct zsr_hits *hits = find(former, rule);

	darr_push(totals, hits ? *hits : (struct zsr_hits){ rule });
}

static void follow_settings(void)
{
	const struct sr_class_rule *rules = zsr_linux.settings.rules;
	struct zsr_hits *former = totals;

	totals = NULL;
	SR_EACH (rule, rules, darr_len(rules))
		if (rule == rules || rule->sequence != rule[-1].sequence)
			keep(former, rule->sequence);
	for (uint32_t fc = 0; fc < SR_CLASSES; fc++)
		keep(former, SR_HITS_BY_DSCP + fc);
	darr_free(former);
}

void zsr_hits_put(char **text)
{
	follow_settings();
	SR_EACH (hits, totals, darr_len(totals))
		zsr_nft_put(text, "counter " ZSR_HITS_COUNTER " {\n}\n", hits->rule);
}

void zsr_hits_collect(void)
{
	const char *listing = zsr_nft_run("reset counters table inet " ZSR_NFT_TABLE, NULL);

	while (listing && (listing = strstr(listing, DECLARATION))) {
		struct zsr_hits *hits = find(totals, zsr_nft_number(listing, DECLARATION));

		if (hits) {
			hits->count.packets += zsr_nft_number(listing, "packets ");
			hits->count.bytes += zsr_nft_number(listing, " bytes ");
		}
		listing += strlen(DECLARATION);
	}
}

void zsr_hits_read(struct zsr_reading *reading)
{
	follow_settings();
	if (zsr_uses(ZSR_SHARED_CLASSIFIER))
		zsr_hits_collect();
	if (reading->clear)
		SR_EACH (hits, totals, darr_len(totals))
			hits->count = (struct zsr_count){};
	SR_EACH (hits, totals, darr_len(totals))
		darr_push(reading->hits, *hits);
}

void zsr_hits_finish(void)
{
	darr_free(totals);
}
