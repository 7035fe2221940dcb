// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: pathd's channels.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pathd/channel/path_channel.h"

struct sr_channel path_zebra_channel, path_bgpd_channel, path_bfdd_channel;

void path_bgpd_send(enum sr_record type, const struct sr_nlri *nlri, struct in_addr headend,
		    const struct sr_writer *value)
{
	struct sr_path_message message = {
		.nlri = *nlri,
		.headend = headend,
		.codes = sr_default_code_points,
	};

	if (value)
		message.value = sr_reader_of(value->data, value->length);
	sr_put_path_message(sr_channel_begin(&path_bgpd_channel, type), &message);
	sr_channel_end(&path_bgpd_channel);
}
