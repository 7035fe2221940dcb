// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the connection to an external data plane, and its commands.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * This back end installs nothing itself: it follows what the other has accepted. state.c keeps
 * what the listener has and lacks, and encode.c makes the messages.
 *
 * Messages are made only when the socket has taken the last ones, so a listener that is slow or
 * stuck leaves one batch here.
 */

#include <zebra.h>

#include <netinet/tcp.h>
#include <poll.h>

#include "lib/buffer.h"
#include "lib/command.h"
#include "lib/network.h"
#include "lib/sockopt.h"
#include "lib/sockunion.h"

#include "fpm/fpm.h"

#include "zebra/srte/hooks.h"
#include "zebra/srte/stream/state.h"

#include "zebra/srte/stream/stream_clippy.c"

#define DEFAULT_PORT  2630
#define RETRY_SECONDS 1
#define BATCH_BYTES   32768
/* Leaves room in a frame for its header, and for the Fragment around so many bytes. */
#define PIECE_BYTES (UINT16_MAX - 64)

/* A listener whose host has vanished is noticed after 25 s of silence. */
#define KEEPALIVE_IDLE	   10
#define KEEPALIVE_INTERVAL 5
#define KEEPALIVE_PROBES   3

static struct {
	/* Its family is AF_UNSPEC while none is configured. */
	union sockunion address;
	uint16_t port;

	/* From the attempt to connect on; else -1. */
	int socket;
	/* While connected. */
	struct buffer *output;
	/* The socket has not taken all of it. */
	bool pending;
	struct event *t_connect, *t_read, *t_write;
	/* Why there is no connection, or empty. */
	char problem[64];
	uint64_t connections, messages, bytes;
} stream = { .socket = -1 };

static void start(struct event *event);

static void put_frame(const uint8_t *data, size_t size)
{
	const fpm_msg_hdr_t header = { FPM_PROTO_VERSION, FPM_MSG_TYPE_PROTOBUF,
				       htons(fpm_data_len_to_msg_len(size)) };

	buffer_put(stream.output, &header, sizeof(header));
	buffer_put(stream.output, data, size);
	stream.bytes += sizeof(header) + size;
}

static void put_message(struct zsr_packed message)
{
	static uint8_t fragment[UINT16_MAX];

	stream.messages++;
	if (message.size <= PIECE_BYTES) {
		put_frame(message.data, message.size);
		return;
	}
	for (size_t at = 0; at < message.size; at += PIECE_BYTES) {
		struct zsr_packed piece = { message.data + at,
					    MIN(message.size - at, (size_t)PIECE_BYTES) };

		put_frame(fragment,
			  zsr_encode_fragment(fragment, piece, at + piece.size == message.size));
	}
}

static void disconnect(void)
{
	event_cancel(&stream.t_connect);
	event_cancel(&stream.t_read);
	event_cancel(&stream.t_write);
	if (stream.output) {
		zsr_stream_state_stop();
		zsr_encode_finish();
		buffer_free(stream.output);
		stream.output = NULL;
	}
	if (stream.socket >= 0)
		close(stream.socket);
	stream.socket = -1;
}

static void fail(const char *problem)
{
	if (!strmatch(problem, stream.problem))
		flog_warn(EC_ZEBRA_SR_POLICY_STREAM, "SR Policy: no stream to %pSU port %u: %s",
			  &stream.address, stream.port, problem);
	strlcpy(stream.problem, problem, sizeof(stream.problem));
	disconnect();
	event_add_timer(zsr_core.loop, start, NULL, RETRY_SECONDS, &stream.t_connect);
}

static void write_batch(struct event *event);

static void wake(void)
{
	event_add_write(zsr_core.loop, write_batch, NULL, stream.socket, &stream.t_write);
}

static void write_batch(struct event *event)
{
	uint64_t end = stream.bytes + BATCH_BYTES;
	buffer_status_t status;
	bool more = true;

	while (!stream.pending && more && stream.bytes < end)
		more = zsr_stream_state_step();

	status = buffer_flush_available(stream.output, stream.socket);
	stream.pending = status == BUFFER_PENDING;
	if (status == BUFFER_ERROR)
		fail(safe_strerror(errno));
	else if (more || stream.pending)
		wake();
}

/* A listener has nothing to say, but this is how its going shows. */
static void read_and_discard(struct event *event)
{
	char input[4096];
	ssize_t size = read(stream.socket, input, sizeof(input));

	if (!size)
		fail("the listener closed the connection");
	else if (size < 0 && !ERRNO_IO_RETRY(errno))
		fail(safe_strerror(errno));
	else
		event_add_read(zsr_core.loop, read_and_discard, NULL, stream.socket,
			       &stream.t_read);
}

/* With nobody on a local port, TCP can pick that port as its own and so reach itself. */
static bool connected_to_itself(void)
{
	union sockunion local = {}, remote = {};
	socklen_t size = sizeof(local);

	return !getsockname(stream.socket, &local.sa, &size) &&
	       !getpeername(stream.socket, &remote.sa, &size) && sockunion_same(&local, &remote) &&
	       local.sin.sin_port == remote.sin.sin_port;
}

static void connected(struct event *event)
{
	int error = 0;
	socklen_t size = sizeof(error);

	if (getsockopt(stream.socket, SOL_SOCKET, SO_ERROR, &error, &size))
		error = errno;
	if (error || connected_to_itself()) {
		fail(safe_strerror(error ? error : ECONNREFUSED));
		return;
	}

	zlog_info("SR Policy: streaming to %pSU port %u", &stream.address, stream.port);
	stream.problem[0] = '\0';
	stream.connections++;
	stream.pending = false;
	stream.output = buffer_new(BATCH_BYTES);
	zsr_stream_state_start(put_message, wake);
	event_add_read(zsr_core.loop, read_and_discard, NULL, stream.socket, &stream.t_read);
}

static void start(struct event *event)
{
	union sockunion address = stream.address;
	int on = 1, room = 4 * BATCH_BYTES;

	stream.socket = socket(address.sa.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (stream.socket < 0) {
		fail(safe_strerror(errno));
		return;
	}

	setsockopt(stream.socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	/* What is in the kernel's buffer can be neither merged nor overtaken. */
	setsockopt(stream.socket, SOL_SOCKET, SO_SNDBUF, &room, sizeof(room));
	setsockopt_tcp_keepalive(stream.socket, KEEPALIVE_IDLE, KEEPALIVE_INTERVAL,
				 KEEPALIVE_PROBES);
	/* The port is in the same place in both families. */
	address.sin.sin_port = htons(stream.port);
	if (connect(stream.socket, &address.sa, sizeof(address)) && errno != EINPROGRESS)
		fail(safe_strerror(errno));
	else
		event_add_write(zsr_core.loop, connected, NULL, stream.socket, &stream.t_connect);
}

static void unconfigure(bool retain)
{
	/* An empty replay has the listener drop all. One that has no room for it is not awaited. */
	if (stream.output && !retain) {
		put_message(zsr_encode_replay_start());
		put_message(zsr_encode_replay_end());
		while (buffer_flush_available(stream.output, stream.socket) == BUFFER_PENDING &&
		       poll(&(struct pollfd){ stream.socket, POLLOUT }, 1, 0) > 0)
			;
	}
	disconnect();
	memset(&stream, 0, sizeof(stream));
	stream.socket = -1;
}

static bool is_configured(void)
{
	return stream.address.sa.sa_family != AF_UNSPEC;
}

#define STREAM_STR "Forwarding state for an external data plane\n"

DEFPY (zebra_sr_policy_stream,
       zebra_sr_policy_stream_cmd,
       "[no] zebra sr-policy stream ![address <A.B.C.D|X:X::X:X>$address [port (1-65535)$port]]",
       NO_STR
       ZEBRA_STR
       "SR Policy steering\n"
       STREAM_STR
       "Where it listens\n"
       "IPv4 address\n"
       "IPv6 address\n"
       "Its TCP port\n"
       "Port, 2630 unless given\n")
{
	if (no) {
		unconfigure(false);
		return CMD_SUCCESS;
	}
	if (address->sa.sa_family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&address->sin6.sin6_addr)) {
		vty_out(vty, "%% The listener's address cannot be link-local\n");
		return CMD_WARNING_CONFIG_FAILED;
	}

	port = port_str ? port : DEFAULT_PORT;
	if (sockunion_same(address, &stream.address) && port == stream.port)
		return CMD_SUCCESS;

	unconfigure(false);
	stream.address = *address;
	stream.port = port;
	event_add_event(zsr_core.loop, start, NULL, 0, &stream.t_connect);
	return CMD_SUCCESS;
}

void zebra_sr_config_write(struct vty *vty)
{
	if (!is_configured())
		return;

	vty_out(vty, "zebra sr-policy stream address %pSU", &stream.address);
	if (stream.port != DEFAULT_PORT)
		vty_out(vty, " port %u", stream.port);
	vty_out(vty, "\n");
}

static const char *state_name(const struct zsr_stream_counts *counts)
{
	if (!stream.output)
		return is_configured() ? "connecting" : "off";
	if (counts->replaying)
		return "replaying";
	return counts->queued || stream.pending ? "behind" : "current";
}

static int show_json(struct vty *vty, const struct zsr_stream_counts *counts)
{
	json_object *json = json_object_new_object();

	json_object_string_add(json, "state", state_name(counts));
	if (!is_configured())
		return vty_json(vty, json);

	json_object_string_addf(json, "address", "%pSU", &stream.address);
	json_object_int_add(json, "port", stream.port);
	if (stream.problem[0])
		json_object_string_add(json, "problem", stream.problem);
	json_object_int_add(json, "objects", (int64_t)counts->objects);
	json_object_int_add(json, "routes", (int64_t)counts->routes);
	json_object_int_add(json, "queued", (int64_t)counts->queued);
	json_object_int_add(json, "connections", (int64_t)stream.connections);
	json_object_int_add(json, "messages", (int64_t)stream.messages);
	json_object_int_add(json, "bytes", (int64_t)stream.bytes);
	return vty_json(vty, json);
}

DEFPY (show_zebra_sr_policy_stream,
       show_zebra_sr_policy_stream_cmd,
       "show zebra sr-policy stream [json$as_json]",
       SHOW_STR
       ZEBRA_STR
       "SR Policy steering in the kernel\n"
       STREAM_STR
       JSON_STR)
{
	const struct zsr_stream_counts counts = zsr_stream_state_counts();

	if (as_json)
		return show_json(vty, &counts);
	if (!is_configured()) {
		vty_out(vty, "No stream is configured\n");
		return CMD_SUCCESS;
	}

	vty_out(vty, "Stream to %pSU port %u: %s%s%s\n", &stream.address, stream.port,
		state_name(&counts), stream.problem[0] ? ", after: " : "", stream.problem);
	vty_out(vty, "State: %zu routes and %zu other objects, of which %zu wait to be sent\n",
		counts.routes, counts.objects, counts.queued);
	vty_out(vty,
		"Sent: %" PRIu64 " messages, %" PRIu64 " bytes, over %" PRIu64 " connections\n",
		stream.messages, stream.bytes, stream.connections);
	return CMD_SUCCESS;
}

const struct zsr_backend *zsr_stream_init(void)
{
	static const struct zsr_backend backend = { .configure = zsr_stream_settings,
						    .finish = unconfigure,
						    .policy = zsr_stream_policy,
						    .group = zsr_stream_group,
						    .route = zsr_stream_route };

	install_element(CONFIG_NODE, &zebra_sr_policy_stream_cmd);
	install_element(VIEW_NODE, &show_zebra_sr_policy_stream_cmd);
	return &backend;
}
