// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: bfdd's channel to pathd, which asks for sessions and gets their verdicts.
 */

#include <zebra.h>

#include "bfdd/bfd_sr.h"
#include "bfdd/bfd_sr_session.h"
#include "bfdd/bfd_sr_zebra.h"

static struct sr_channel pathd;

static void report(uint32_t id, bool up)
{
	sr_channel_send32(&pathd, up ? SR_RECORD_PROBE_UP : SR_RECORD_PROBE_DOWN, id);
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	struct sr_probe probe;
	uint32_t id;

	if (type == SR_RECORD_PROBE_SET) {
		sr_get_probe(r, &probe);
		if (r->failed)
			sr_probe_free(&probe);
		else
			bfd_sr_session_add(&probe);
	} else if (type == SR_RECORD_PROBE_DELETE) {
		id = sr_get32(r);
		if (!r->failed)
			bfd_sr_session_delete(id);
	} else {
		r->failed = type != SR_RECORD_SYNC_DONE;
	}
}

void bfd_sr_init(struct zclient *zclient)
{
	bfd_sr_sessions_init(report);
	bfd_sr_zebra_init(zclient);
	pathd.remote = SR_DAEMON_PATHD;
	pathd.receive = receive;
	pathd.changed = bfd_sr_sessions_clear;
	sr_client_open(zclient, &pathd);
}

void bfd_sr_finish(void)
{
	bfd_sr_sessions_clear();
	sr_client_close();
}
