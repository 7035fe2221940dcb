// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: libFuzzer's entry for a candidate path in BGP-LS, as bgpd reads and shows it.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "bgpd/srte/ls/bgp_sr_ls_show.h"
#include "tests/sr_policy/properties.h"

/* The input is taken for an attribute's TLVs, and also for an NLRI. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length)
{
	const struct sr_reader input = sr_reader_of(data, length);
	json_object *json = json_object_new_object();
	struct sr_ls_nlri nlri;
	char key[512];

	bgp_sr_ls_attr_json(json, input);
	if (sr_ls_nlri_decode(input, &nlri)) {
		bgp_sr_ls_nlri_json(json, input);
		bgp_sr_ls_nlri_format(input, key, sizeof(key));
		check_printable(key);
		/* It names the route in commands, so it must be whole. */
		assert(key[strlen(key) - 1] == ']');
	}
	check_printable(json_object_to_json_string(json));
	json_object_free(json);
	return 0;
}
