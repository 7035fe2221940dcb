// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: ordered channels of records between bgpd, pathd, bfdd, the IGPs and zebra.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * One zapi command, ZEBRA_SR_POLICY_MESSAGE, carries them all, and zebra relays those that are
 * not for itself. Records are batched, and may be larger than a zapi message. When a channel
 * comes up, each side replays its state and then sends SR_RECORD_SYNC_DONE.
 */

#ifndef _FRR_SR_POLICY_CHANNEL_H
#define _FRR_SR_POLICY_CHANNEL_H

#include "lib/frrevent.h"
#include "lib/zclient.h"
#include "lib/sr_policy_message.h"

enum sr_daemon {
	SR_DAEMON_ZEBRA,
	SR_DAEMON_BGPD,
	SR_DAEMON_PATHD,
	SR_DAEMON_BFDD,
	SR_DAEMON_ISISD,
	SR_DAEMON_OSPFD,
	SR_DAEMONS,
};

/* Raise it with any change to a frame or a record. Version 1 did not say its number. */
#define SR_CHANNEL_VERSION 4

/* A message is a daemon (the addressee, or once relayed the sender), a frame type, and data. */
enum sr_frame {
	/*
	 * To zebra: I am that daemon. From zebra: that daemon is there, or gone; and with zebra
	 * itself as gone, a refusal. Their data is the sender's version, in one octet.
	 */
	SR_FRAME_UP,
	SR_FRAME_DOWN,
	/* A batch of records in one message, or in several. */
	SR_FRAME_WHOLE,
	SR_FRAME_FIRST,
	SR_FRAME_MIDDLE,
	SR_FRAME_LAST,
	/* A batch has been handled. */
	SR_FRAME_ACK,
	/* Outside any channel: a question for zebra, answered as one batch without records. */
	SR_FRAME_QUERY,
	SR_FRAMES,
};

struct sr_channel {
	/* The owner sets these. */
	enum sr_daemon remote;
	/* A failed reader, on return, is logged as a malformed record. */
	void (*receive)(enum sr_record type, struct sr_reader *r);
	/* "up" has changed. Optional. */
	void (*changed)(void);
	/* There is room again. Optional. */
	void (*writable)(void);
	/* In a client: zebra has gone. "up" changes only once it is back. Optional. */
	void (*lost)(void);

	bool up;

	struct event_loop *loop;
	void (*transmit)(enum sr_daemon remote, enum sr_frame frame, struct sr_reader data);
	struct sr_writer in, out;
	struct sr_length record;
	bool in_batch;
	unsigned int unacknowledged;
	struct event *t_flush;
};

/* Write the record's body between these. What is written while the channel is down is dropped. */
extern struct sr_writer *sr_channel_begin(struct sr_channel *channel, enum sr_record type);
extern void sr_channel_end(struct sr_channel *channel);
/* A record that has no body, or one 32-bit number. */
extern void sr_channel_send(struct sr_channel *channel, enum sr_record type);
extern void sr_channel_send32(struct sr_channel *channel, enum sr_record type, uint32_t value);
/* Batches leave by themselves; this is for a daemon about to exit. */
extern void sr_channel_flush(struct sr_channel *channel);

/*
 * Whether the channel is up, and the other side keeps pace. Bulk senders queue
 * keys, not records, and stop until writable(): that bounds zebra's queues.
 */
extern bool sr_channel_has_room(const struct sr_channel *channel);

/* In a client of zebra: open the channels, then call the next three from its zclient. */
extern void sr_client_open(struct zclient *zclient, struct sr_channel *channel);
extern void sr_client_connected(enum sr_daemon self);
extern void sr_client_lost(struct zclient *zclient);
extern int sr_client_read(int cmd, struct zclient *zclient, uint16_t length, vrf_id_t vrf_id);
/* For a daemon's exit. It gives zebra up to 3 seconds to handle what was sent. */
extern void sr_client_close(void);
/* Asks zebra over a synchronous zclient, and waits. For other programs: no daemon may wait. */
extern bool sr_client_query(struct zclient *sync, const struct sr_writer *query,
			    struct sr_writer *answer);

/* For transports: the client above, and zebra's relay. */
extern void sr_channel_set_up(struct sr_channel *channel, bool up);
extern void sr_channel_input(struct sr_channel *channel, enum sr_frame frame,
			     struct sr_reader data);
extern void sr_frame_encode(struct stream *s, enum sr_daemon daemon, enum sr_frame frame,
			    struct sr_reader data);
/* The data of SR_FRAME_UP and SR_FRAME_DOWN. */
extern struct sr_reader sr_version(void);
/* Whether such data has our version. If not, it logs both daemons' names and versions. */
extern bool sr_version_check(enum sr_daemon self, enum sr_daemon sender, struct sr_reader data);
/* Cuts the next message's data off a batch, and returns its frame type. */
extern enum sr_frame sr_frame_cut(struct sr_reader *batch, bool first, struct sr_reader *data);

#endif /* _FRR_SR_POLICY_CHANNEL_H */
