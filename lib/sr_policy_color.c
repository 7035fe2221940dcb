// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the colors of a service route, and the policy that they choose.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy.h"
#include "lib/sr_policy_color.h"

static const struct sr_policy_key *exactly(const struct sr_policy_key *key, sr_policy_seek seek)
{
	const struct sr_policy_key *found = seek(key);

	return found && !sr_policy_key_cmp(found, key) ? found : NULL;
}

/* Any endpoint will do, so take the lowest: the choice must not depend on arrival. */
static const struct sr_policy_key *in_family(const struct sr_policy_key *key, sr_policy_seek seek)
{
	const struct sr_policy_key *found = seek(key);

	if (found && found->color == key->color &&
	    found->endpoint.ipa_type == key->endpoint.ipa_type)
		return found;
	return NULL;
}

const struct sr_policy_key *sr_color_match(const struct sr_color *color, sr_policy_seek seek)
{
	struct sr_policy_key key = { color->color, color->endpoint };
	struct sr_policy_key same = { color->color }, other = { color->color };
	const struct sr_policy_key *found;

	if (!color->color)
		return NULL;
	same.endpoint.ipa_type = key.endpoint.ipa_type;
	other.endpoint.ipa_type = IS_IPADDR_V4(&key.endpoint) ? IPADDR_V6 : IPADDR_V4;

	found = exactly(&key, seek);
	if (found || color->match == SR_MATCH_ENDPOINT)
		return found;

	found = exactly(&same, seek);
	if (!found)
		found = exactly(&other, seek);
	if (found || color->match == SR_MATCH_NULL_ENDPOINT)
		return found;

	found = in_family(&same, seek);
	return found ? found : in_family(&other, seek);
}
