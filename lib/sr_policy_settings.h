// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the classifier, and the kernel resources that steering uses. They are configured
 * in pathd, and sent to zebra.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_SR_POLICY_SETTINGS_H
#define _FRR_SR_POLICY_SETTINGS_H

#include "lib/if.h"
#include "lib/prefix.h"
#include "lib/sr_policy.h"
#include "lib/sr_policy_buffer.h"

#define SR_DSCPS 64
/* From table_base: one per class, and one for steering SIDs. */
#define SR_TABLES (SR_CLASSES + 1)

struct sr_port_range {
	/* 0 to 0 is any port. */
	uint16_t first, last;
};

/* Zeros match anything. The first rule that matches a packet gives its class. */
struct sr_class_rule {
	/* Only letters, digits and ".-_@+": it goes into a firewall rule. */
	char interface[IFNAMSIZ];
	struct prefix source, destination;
	uint8_t protocol;
	struct sr_port_range source_ports, destination_ports;
	bool has_dscp;
	uint8_t dscp;
	uint8_t forwarding_class;
	/* Its number. The rules that a range of DSCPs becomes have the same. */
	uint16_t sequence;
	/* Like the interface, it has only safe characters. */
	char vrf[IFNAMSIZ];
	/* The priority in the VLAN tag (IEEE 802.1p). */
	bool has_dot1p;
	uint8_t dot1p;
};

/* Whether steered packets pass the firewall's forward hooks. */
enum sr_forward_hooks {
	/* They do if there is a firewall. */
	SR_FORWARD_HOOKS_AUTO,
	SR_FORWARD_HOOKS_ON,
	SR_FORWARD_HOOKS_OFF,
};

struct sr_settings {
	/* For packets that match no rule. */
	uint8_t dscp_class[SR_DSCPS];
	/* A darr. */
	struct sr_class_rule *rules;
	/* The operator's firewall sets the class bits, and we classify nothing. */
	bool operator_mark;

	/* The class is in three bits of the mark, from this one up. */
	uint8_t mark_shift;
	uint32_t table_base;
	/* This one and the next two are ours. */
	uint32_t rule_priority;
	/* At most /64: steering SIDs and IPv6 tokens. */
	struct prefix ipv6_range;
	/* At most /24: IPv4 tokens. */
	struct prefix ipv4_range;

	/* A darr: path segments that end here, and whose packets are counted. */
	struct sr_sid *local_path_segments;

	enum sr_forward_hooks forward_hooks;
	/* A host's traceroute sees no router between the headend and the endpoint. */
	bool hide_core;
};

/* In a count of hits, plus a class: the packets that got it by their DSCP, and not by a rule. */
#define SR_HITS_BY_DSCP 0x10000U

extern bool sr_interface_name_is_safe(const char *name);

extern void sr_settings_default(struct sr_settings *settings);
extern void sr_settings_free(struct sr_settings *settings);
extern void sr_put_settings(struct sr_writer *w, const struct sr_settings *settings);
/* The caller frees the settings, also if the reader failed. */
extern void sr_get_settings(struct sr_reader *r, struct sr_settings *settings);

#endif /* _FRR_SR_POLICY_SETTINGS_H */
