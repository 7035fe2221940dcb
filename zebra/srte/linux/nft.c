// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: nftables commands, and tables that are replaced whole.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include <linux/netlink.h>
#ifdef HAVE_NFTABLES
#include <nftables/libnftables.h>
#endif

#include "zebra/srte/linux/nft.h"

#ifdef HAVE_NFTABLES

static struct nft_ctx *nft;

static bool nft_open(struct zsr_error *error)
{
	/* libnftables would exit if this failed. */
	int probe = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);

	if (probe < 0)
		return zsr_fail(error, "the kernel has no nftables: %s", safe_strerror(errno));
	close(probe);

	nft = nft_ctx_new(NFT_CTX_DEFAULT);
	nft_ctx_buffer_output(nft);
	nft_ctx_buffer_error(nft);
	return true;
}

const char *zsr_nft_run(const char *commands, struct zsr_error *error)
{
	const char *output = NULL;

	frr_with_privs (&zserv_privs) {
		if (nft || nft_open(error)) {
			int failed = nft_run_cmd_from_buffer(nft, commands);
			const char *text = nft_ctx_get_error_buffer(nft);

			output = nft_ctx_get_output_buffer(nft);
			if (failed) {
				zsr_fail(error, "nftables: %.*s", (int)strcspn(text, "\n"), text);
				output = NULL;
			}
		}
	}
	return output;
}

void zsr_nft_finish(void)
{
	if (nft)
		nft_ctx_free(nft);
	nft = NULL;
}

#else

const char *zsr_nft_run(const char *commands, struct zsr_error *error)
{
	zsr_fail(error, "zebra was built without libnftables");
	return NULL;
}

void zsr_nft_finish(void)
{
}

#endif /* HAVE_NFTABLES */

void zsr_nft_put(char **text, const char *format, ...)
{
	char piece[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintfrr(piece, sizeof(piece), format, arguments);
	va_end(arguments);
	darr_in_strcat(*text, piece);
}

void zsr_nft_put_from(char **text, bool negated, const ifindex_t *links)
{
	zsr_nft_put(text, "meta iif %s{ ", negated ? "!= " : "");
	SR_EACH (link, links, darr_len(links))
		zsr_nft_put(text, "%d, ", *link);
	zsr_nft_put(text, "} ");
}

void zsr_nft_put_priority_of_mark(char **text, const char *handle)
{
	unsigned int shift = zsr_linux.settings.mark_shift;

	zsr_nft_put(text, "meta priority set meta mark & 0x%x map { ", (SR_CLASSES - 1U) << shift);
	for (unsigned int fc = 0; fc < SR_CLASSES; fc++)
		zsr_nft_put(text, "0x%x : %s:%u0, ", fc << shift, handle, fc);
	zsr_nft_put(text, "}\n");
}

uint64_t zsr_nft_number(const char *output, const char *word)
{
	const char *found = output ? strstr(output, word) : NULL;

	return found ? strtoull(found + strlen(word), NULL, 10) : 0;
}

/* An owned table that outlives its owner needs Linux 6.9. */
static bool replace(const struct zsr_nft_table *table, const char *chains, bool own,
		    struct zsr_error *error)
{
	char *text = NULL;
	bool ok;

	if (own)
		zsr_nft_put(&text, "destroy table %s\n", table->name);
	else
		zsr_nft_put(&text, "add table %s\ndelete table %s\n", table->name, table->name);
	if (chains) {
		zsr_nft_put(&text, "table %s {\n%s", table->name,
			    own ? "flags owner, persist\n" : "");
		darr_in_strcat(text, chains);
		zsr_nft_put(&text, "}\n");
	}
	ok = zsr_nft_run(text, error);
	darr_free(text);
	return ok;
}

/* Each of our tables has a rule that accepts or goes on. */
static bool still_there(const struct zsr_nft_table *table)
{
	const char *listing;
	char command[64];

	if (table->owned)
		return true;

	snprintf(command, sizeof(command), "list table %s", table->name);
	listing = zsr_nft_run(command, NULL);
	return listing && (strstr(listing, " accept\n") || strstr(listing, " goto "));
}

bool zsr_nft_apply(struct zsr_nft_table *table, char *chains, struct zsr_error *error)
{
	/* A kernel that cannot have such a table has none from an earlier zebra. */
	bool needed = chains || table->installed, own;

	if ((!needed && !table->inherited) ||
	    (chains && table->installed && strmatch(chains, table->installed) &&
	     still_there(table))) {
		darr_free(chains);
		return true;
	}

	if (table->save_counters && table->installed && strstr(table->installed, "counter "))
		table->save_counters();
	own = replace(table, chains, true, table->owned ? error : NULL);
	if (!own && (table->owned || !replace(table, chains, false, needed ? error : NULL)) &&
	    needed) {
		darr_free(chains);
		return false;
	}

	darr_free(table->installed);
	table->installed = chains;
	table->owned = own && chains;
	table->inherited = false;
	return true;
}
