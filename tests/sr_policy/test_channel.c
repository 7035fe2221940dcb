// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: unit tests of a channel's batching, fragmentation and flow control.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "lib/sr_policy_channel.h"
#include "lib/stream.h"
#include "tests/sr_policy/test_lib.h"

/* Two ends of a channel, and what has passed between them. */
static struct wiring {
	struct sr_channel sender, receiver;
	/* The next frames of data to lose. */
	unsigned int lose;
	unsigned int frames, acks, records, changes, wakeups;
	struct sr_writer sent, received;
} wiring;

static void transmit(enum sr_daemon remote, enum sr_frame frame, struct sr_reader data)
{
	assert_true(ZEBRA_HEADER_SIZE + 2 + data.left <= ZEBRA_MAX_PACKET_SIZ);
	if (frame == SR_FRAME_ACK) {
		wiring.acks++;
	} else if (wiring.lose) {
		wiring.lose--;
	} else {
		wiring.frames++;
		sr_channel_input(&wiring.receiver, frame, data);
	}
}

static void receive(enum sr_record type, struct sr_reader *r)
{
	assert_int_equal(type, SR_RECORD_PATH_SET);
	sr_put(&wiring.received, r->data, r->left);
	wiring.records++;
}

static void changed(void)
{
	wiring.changes++;
}

static void writable(void)
{
	wiring.wakeups++;
}

static int connect_ends(void **state)
{
	struct sr_channel end = { .transmit = transmit,
				  .receive = receive,
				  .changed = changed,
				  .writable = writable,
				  .loop = event_master_create(NULL) };

	wiring = (struct wiring){ .sender = end, .receiver = end };
	sr_channel_set_up(&wiring.sender, true);
	sr_channel_set_up(&wiring.receiver, true);
	wiring.changes = 0;
	random_seed(1);
	return 0;
}

static int disconnect_ends(void **state)
{
	sr_channel_set_up(&wiring.sender, false);
	sr_channel_set_up(&wiring.receiver, false);
	event_master_free(wiring.sender.loop);
	sr_writer_free(&wiring.sent);
	sr_writer_free(&wiring.received);
	return 0;
}

static void send_record(size_t length)
{
	struct sr_writer *w = sr_channel_begin(&wiring.sender, SR_RECORD_PATH_SET);

	for (; length; length--) {
		uint8_t byte = random_below(256);

		sr_put8(w, byte);
		sr_put8(&wiring.sent, byte);
	}
	sr_channel_end(&wiring.sender);
}

static void small_records_leave_together_by_themselves(void **state)
{
	struct event event;

	for (int i = 0; i < 100; i++)
		send_record(10);
	assert_int_equal(wiring.frames, 0);
	assert_non_null(event_fetch(wiring.sender.loop, &event));
	event_call(&event);
	assert_int_equal(wiring.frames, 1);
	assert_int_equal(wiring.records, 100);
}

static void records_of_any_size_arrive_in_order(void **state)
{
	for (int i = 0; i < 100; i++)
		send_record(random_below(i % 10 ? 3000 : 70000));
	/* Every way to end near the edge of a frame. */
	for (size_t i = 0; i < 32; i++) {
		sr_channel_flush(&wiring.sender);
		send_record(ZEBRA_MAX_PACKET_SIZ - i);
	}
	assert_int_equal(wiring.records, 132);
	assert_int_equal(wiring.received.length, wiring.sent.length);
	assert_memory_equal(wiring.received.data, wiring.sent.data, wiring.sent.length);
}

static void a_batch_without_its_start_is_dropped_alone(void **state)
{
	wiring.lose = 1;
	send_record(50000);
	assert_int_equal(wiring.records, 0);
	send_record(50000);
	assert_int_equal(wiring.records, 1);
	assert_memory_equal(wiring.received.data, wiring.sent.data + 50000, 50000);
}

static void a_record_that_overruns_its_batch_is_not_handed_on(void **state)
{
	const uint8_t batch[] = { SR_RECORD_PATH_SET, 0, 0, 0, 1, 42,
				  SR_RECORD_PATH_SET, 0, 0, 0, 2, 43 };

	sr_channel_input(&wiring.receiver, SR_FRAME_WHOLE, sr_reader_of(batch, sizeof(batch)));
	assert_int_equal(wiring.records, 1);
	assert_int_equal(wiring.acks, 1);
}

static void a_sender_waits_for_a_slow_receiver(void **state)
{
	while (sr_channel_has_room(&wiring.sender)) {
		send_record(20000);
		assert_true(wiring.records < 100);
	}
	assert_int_equal(wiring.acks, wiring.records);
	assert_int_equal(wiring.wakeups, 0);
	sr_channel_input(&wiring.sender, SR_FRAME_ACK, sr_reader_of(NULL, 0));
	assert_true(sr_channel_has_room(&wiring.sender));
	assert_int_equal(wiring.wakeups, 1);
}

static void a_restarted_receiver_gets_nothing_old(void **state)
{
	send_record(10);
	sr_channel_input(&wiring.sender, SR_FRAME_UP, sr_reader_of(NULL, 0));
	assert_int_equal(wiring.changes, 2);
	sr_channel_set_up(&wiring.sender, false);
	send_record(10);
	sr_channel_set_up(&wiring.sender, true);
	sr_channel_flush(&wiring.sender);
	assert_int_equal(wiring.frames, 0);
}

static bool client_comes_up(struct sr_reader version)
{
	struct sr_channel channel = { .remote = SR_DAEMON_ZEBRA };
	struct zclient zclient = { .sock = -1, .ibuf = stream_new(ZEBRA_MAX_PACKET_SIZ) };
	bool up;

	sr_client_open(&zclient, &channel);
	sr_frame_encode(zclient.ibuf, SR_DAEMON_ZEBRA, SR_FRAME_UP, version);
	stream_set_getp(zclient.ibuf, ZEBRA_HEADER_SIZE);
	sr_client_read(ZEBRA_SR_POLICY_MESSAGE, &zclient, 0, VRF_DEFAULT);
	up = channel.up;
	sr_client_close();
	stream_free(zclient.ibuf);
	return up;
}

static void a_client_refuses_a_zebra_of_another_version(void **state)
{
	const uint8_t later = SR_CHANNEL_VERSION + 1;

	assert_true(client_comes_up(sr_version()));
	assert_false(client_comes_up(sr_reader_of(NULL, 0)));
	assert_false(client_comes_up(sr_reader_of(&later, sizeof(later))));
}

#define channel_test(test) cmocka_unit_test_setup_teardown(test, connect_ends, disconnect_ends)

int test_channel(void)
{
	const struct CMUnitTest tests[] = {
		channel_test(small_records_leave_together_by_themselves),
		channel_test(records_of_any_size_arrive_in_order),
		channel_test(a_batch_without_its_start_is_dropped_alone),
		channel_test(a_record_that_overruns_its_batch_is_not_handed_on),
		channel_test(a_sender_waits_for_a_slow_receiver),
		channel_test(a_restarted_receiver_gets_nothing_old),
		cmocka_unit_test(a_client_refuses_a_zebra_of_another_version),
	};

	return cmocka_run_group_tests_name("channel", tests, NULL, NULL);
}
