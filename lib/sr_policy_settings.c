// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the classifier, and the kernel resources that steering uses.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/sr_policy_field.h"
#include "lib/sr_policy_settings.h"

#define INTERFACE_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_@+"
#define DOT1P_MAX	     7
#define MARK_SHIFT_MAX	     29

bool sr_interface_name_is_safe(const char *name)
{
	return strlen(name) < IFNAMSIZ && strspn(name, INTERFACE_CHARACTERS) == strlen(name);
}

/* frr-pathd-sr-policy.yang has the same defaults. */
void sr_settings_default(struct sr_settings *settings)
{
	*settings = (struct sr_settings){
		.mark_shift = 24,
		.table_base = 7300,
		.rule_priority = 900,
	};
	for (unsigned int dscp = 0; dscp < SR_DSCPS; dscp++)
		settings->dscp_class[dscp] = dscp >> 3;
	str2prefix("fd73:5250::/32", &settings->ipv6_range);
	str2prefix("240.0.0.0/8", &settings->ipv4_range);
}

void sr_settings_free(struct sr_settings *settings)
{
	darr_free(settings->rules);
	darr_free(settings->local_path_segments);
}

static void put_ports(struct sr_writer *w, const struct sr_port_range *ports)
{
	sr_put16(w, ports->first);
	sr_put16(w, ports->last);
}

static void get_ports(struct sr_reader *r, struct sr_port_range *ports)
{
	ports->first = sr_get16(r);
	ports->last = sr_get16(r);
	r->failed |= ports->first > ports->last;
}

static void put_rule(struct sr_writer *w, const struct sr_class_rule *rule)
{
	sr_put_text(w, rule->interface);
	sr_put_prefix(w, &rule->source);
	sr_put_prefix(w, &rule->destination);
	sr_put8(w, rule->protocol);
	put_ports(w, &rule->source_ports);
	put_ports(w, &rule->destination_ports);
	sr_put8(w, rule->has_dscp);
	sr_put8(w, rule->dscp);
	sr_put8(w, rule->forwarding_class);
	sr_put16(w, rule->sequence);
	sr_put_text(w, rule->vrf);
	sr_put8(w, rule->has_dot1p);
	sr_put8(w, rule->dot1p);
}

static void get_rule(struct sr_reader *r, struct sr_class_rule *rule)
{
	sr_get_text(r, rule->interface, sizeof(rule->interface));
	r->failed |= !sr_interface_name_is_safe(rule->interface);
	sr_get_prefix(r, &rule->source);
	sr_get_prefix(r, &rule->destination);
	rule->protocol = sr_get8(r);
	get_ports(r, &rule->source_ports);
	get_ports(r, &rule->destination_ports);
	rule->has_dscp = sr_get_upto(r, true);
	rule->dscp = sr_get_upto(r, SR_DSCPS - 1);
	rule->forwarding_class = sr_get_upto(r, SR_CLASSES - 1);
	rule->sequence = sr_get16(r);
	sr_get_text(r, rule->vrf, sizeof(rule->vrf));
	r->failed |= !sr_interface_name_is_safe(rule->vrf);
	rule->has_dot1p = sr_get_upto(r, true);
	rule->dot1p = sr_get_upto(r, DOT1P_MAX);
}

void sr_put_settings(struct sr_writer *w, const struct sr_settings *settings)
{
	sr_put(w, settings->dscp_class, sizeof(settings->dscp_class));
	sr_put8(w, settings->operator_mark);
	sr_put8(w, settings->forward_hooks);
	sr_put8(w, settings->hide_core);
	sr_put8(w, settings->mark_shift);
	sr_put32(w, settings->table_base);
	sr_put32(w, settings->rule_priority);
	sr_put_prefix(w, &settings->ipv6_range);
	sr_put_prefix(w, &settings->ipv4_range);

	sr_put32(w, darr_len(settings->rules));
	SR_EACH (rule, settings->rules, darr_len(settings->rules))
		put_rule(w, rule);
	sr_put32(w, darr_len(settings->local_path_segments));
	SR_EACH (sid, settings->local_path_segments, darr_len(settings->local_path_segments))
		sr_put_sid(w, sid);
}

void sr_get_settings(struct sr_reader *r, struct sr_settings *settings)
{
	memset(settings, 0, sizeof(*settings));
	SR_EACH (fc, settings->dscp_class, SR_DSCPS)
		*fc = sr_get_upto(r, SR_CLASSES - 1);
	settings->operator_mark = sr_get_upto(r, true);
	settings->forward_hooks = sr_get_upto(r, SR_FORWARD_HOOKS_OFF);
	settings->hide_core = sr_get_upto(r, true);
	settings->mark_shift = sr_get_upto(r, MARK_SHIFT_MAX);
	settings->table_base = sr_get32(r);
	settings->rule_priority = sr_get32(r);
	sr_get_prefix(r, &settings->ipv6_range);
	sr_get_prefix(r, &settings->ipv4_range);
	r->failed |= settings->ipv6_range.family != AF_INET6 || settings->ipv6_range.prefixlen > 64;
	r->failed |= settings->ipv4_range.family != AF_INET || settings->ipv4_range.prefixlen > 24;

	for (uint32_t left = sr_get32(r); left && !r->failed; left--)
		get_rule(r, darr_appendz(settings->rules));
	for (uint32_t left = sr_get32(r); left && !r->failed; left--)
		sr_get_sid(r, darr_appendz(settings->local_path_segments));
}
