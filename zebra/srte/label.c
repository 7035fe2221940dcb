// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: our entries in zebra's label table: binding labels and local path segments.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * That table has neither classes nor weights, and one entry for each neighbor. A binding label
 * that needs more leads to a block of labels, one per class, which the back end installs. A block
 * never changes: a new value gets a new one.
 */

#include <zebra.h>

#include "lib/sr_policy_compat.h"
#include "lib/workqueue.h"

#include "zebra/rib.h"
#include "zebra/label_manager.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_router.h"
#include "zebra/srte/hooks.h"
#include "zebra/srte/label.h"

DEFINE_MTYPE_STATIC(ZEBRA, SR_BINDING_LABEL, "SR Policy binding label");

/* The label manager does not align its chunks, and one of this size holds an aligned block. */
#define CHUNK_SIZE (2 * SR_CLASSES - 1)
#define GRACE_MSEC 200

struct block {
	uint32_t group;
	/* The first label that it has from the label manager, or 0. */
	mpls_label_t chunk;
};

struct zsr_label {
	mpls_label_t value;
	bool has_lsp;
	/* A darr: what is installed. */
	struct zsr_member *members;
	/* In use, and with the back end. */
	struct block block, next;
};

/* A darr. */
static struct block *retired;
static struct event *t_release;
/* The link that leads to blocks. */
static ifindex_t block_link;

static struct zebra_vrf *zvrf(void)
{
	return zebra_vrf_lookup_by_id(VRF_DEFAULT);
}

static mpls_label_t first_label(const struct block *block)
{
	return (block->chunk + SR_CLASSES - 1) & ~(SR_CLASSES - 1);
}

static void release(struct event *event)
{
	/* A binding label leaves its block by way of zebra's queues. */
	if (event &&
	    (work_queue_is_scheduled(zrouter.lsp_process_q) || dplane_get_in_queue_len())) {
		event_add_timer_msec(zrouter.master, release, NULL, GRACE_MSEC, &t_release);
		return;
	}
	SR_EACH (block, retired, darr_len(retired)) {
		zsr_backends_call(remove, block->group, first_label(block));
		release_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, block->chunk,
				    block->chunk + CHUNK_SIZE - 1);
	}
	darr_free(retired);
}

static void retire(struct block *block)
{
	if (!block->chunk)
		return;
	darr_push(retired, *block);
	block->chunk = 0;
	event_add_timer_msec(zrouter.master, release, NULL, GRACE_MSEC, &t_release);
}

static void remove_lsp(struct zsr_label *label)
{
	/* At the end, zebra's label table goes by itself. */
	if (label->has_lsp && !zebra_router_in_shutdown())
		mpls_lsp_uninstall_all_vrf(zvrf(), ZEBRA_LSP_SRTE, label->value);
	label->has_lsp = false;
	retire(&label->block);
	darr_free(label->members);
}

static void add_nhlfe(struct zsr_label *label, struct zsr_hop hop, struct zsr_error *error)
{
	enum nexthop_types_t type = IS_IPADDR_V4(&hop.gate) ? NEXTHOP_TYPE_IPV4_IFINDEX
							    : NEXTHOP_TYPE_IPV6_IFINDEX;
	union g_addr gate = {};

	memcpy(&gate, &hop.gate.ip, IPADDRSZ(&hop.gate));
	if (!hop.count)
		hop.labels[hop.count++] = MPLS_LABEL_IMPLICIT_NULL;
	label->has_lsp = true;
	if (mpls_lsp_install(zvrf(), ZEBRA_LSP_SRTE, label->value, hop.count, hop.labels, type,
			     &gate, hop.ifindex))
		zsr_fail(error, "zebra's label table refused the binding label");
}

static bool fits_label_table(const struct zsr_forwarding *forwarding)
{
	const struct zsr_member *first = forwarding->members;

	if (forwarding->by_class || darr_len(first) > sr_multipath_num())
		return false;

	SR_EACH (member, first, darr_len(first)) {
		if (member->hop.type != first->hop.type || member->share != first->share ||
		    member->hop.count > MPLS_MAX_LABELS)
			return false;
		for (const struct zsr_member *other = first; other < member; other++)
			if (other->hop.ifindex == member->hop.ifindex &&
			    !ipaddr_cmp(&other->hop.gate, &member->hop.gate))
				return false;
	}
	return true;
}

static void apply_block(struct zsr_label *label, struct zsr_change *change)
{
	const struct label_manager_chunk *chunk =
		assign_label_chunk(ZEBRA_ROUTE_SRTE, 0, ZSR_LABEL_SESSION, true, CHUNK_SIZE,
				   MPLS_LABEL_BASE_ANY);

	change->error.text[0] = '\0';
	change->block_taken = false;
	if (!chunk) {
		zsr_fail(&change->error, "the label manager has no %u labels in a row left",
			 CHUNK_SIZE);
		change->done(change);
		return;
	}
	label->next = (struct block){ change->id, chunk->start };
	change->block = first_label(&label->next);
	zsr_backends_call(apply, change);
}

static void remember(struct zsr_label *label, struct zsr_change *change)
{
	if (change->error.text[0])
		return;
	label->members = change->forwarding.members;
	change->forwarding.members = NULL;
}

void zsr_label_apply(struct zsr_label **holder, struct zsr_change *change)
{
	const struct zsr_member *members = change->forwarding.members;
	struct zsr_label *label = *holder;

	if (!label)
		label = *holder = XCALLOC(MTYPE_SR_BINDING_LABEL, sizeof(*label));
	label->value = change->forwarding.binding.value.label;

	if (members && darr_len(members) == darr_len(label->members) &&
	    !memcmp(members, label->members, darr_size(members))) {
		change->done(change);
	} else if (fits_label_table(&change->forwarding)) {
		remove_lsp(label);
		SR_EACH (member, members, darr_len(members))
			if (member->hop.type == ZSR_HOP_LINK)
				add_nhlfe(label, member->hop, &change->error);
		remember(label, change);
		change->done(change);
	} else {
		apply_block(label, change);
	}
}

bool zsr_label_applied(struct zsr_label *label, struct zsr_change *change)
{
	if (!label->next.chunk)
		return false;

	if (change->error.text[0]) {
		retire(&label->next);
		/* Static labels and an earlier zebra's are unknown to the manager: skip them. */
		if (!change->block_taken)
			return false;
		apply_block(label, change);
		return true;
	}

	remove_lsp(label);
	label->block = label->next;
	label->next.chunk = 0;
	block_link = change->to_block.ifindex;
	add_nhlfe(label, change->to_block, &change->error);
	remember(label, change);
	return false;
}

void zsr_label_lost(struct zsr_label *label)
{
	if (label)
		darr_free(label->members);
}

void zsr_label_free(struct zsr_label **label)
{
	remove_lsp(*label);
	retire(&(*label)->next);
	XFREE(MTYPE_SR_BINDING_LABEL, *label);
}

/* A binding label may have been pointed at that link before zebra had heard of it. */
void zebra_sr_link_up(const struct interface *ifp)
{
	if (block_link && ifp->ifindex == block_link)
		zebra_mpls_lsp_schedule(zvrf());
}

static bool lacks(const struct sr_sid *sids, const struct sr_sid *sid)
{
	SR_EACH (other, sids, darr_len(sids))
		if (!sr_sid_cmp(other, sid))
			return false;
	return true;
}

/* RFC 9545 2: the egress pops the path segment, and goes on with what follows. */
void zsr_labels_pop(const struct sr_sid *old, const struct sr_sid *path_segments)
{
	static const mpls_label_t none = MPLS_LABEL_IMPLICIT_NULL;
	static const union g_addr no_gate;
	const struct interface *loopback = if_get_vrf_loopback(VRF_DEFAULT);

	if (!loopback || zebra_router_in_shutdown())
		return;

	SR_EACH (sid, path_segments, darr_len(path_segments))
		if (sid->plane == SR_PLANE_MPLS && lacks(old, sid))
			mpls_lsp_install(zvrf(), ZEBRA_LSP_SRTE, sid->value.label, 1, &none,
					 NEXTHOP_TYPE_IFINDEX, &no_gate, loopback->ifindex);
	SR_EACH (sid, old, darr_len(old))
		if (sid->plane == SR_PLANE_MPLS && lacks(path_segments, sid))
			mpls_lsp_uninstall(zvrf(), ZEBRA_LSP_SRTE, sid->value.label,
					   NEXTHOP_TYPE_IFINDEX, &no_gate, loopback->ifindex,
					   false);
}

void zsr_labels_finish(void)
{
	event_cancel(&t_release);
	release(NULL);
}
