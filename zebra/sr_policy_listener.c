// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: an example of a listener to zebra's stream.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * It keeps the tables that a data plane would, as JSON. apply() is where hardware would be
 * programmed.
 */

#include <zebra.h>

#include <netdb.h>
#include <poll.h>

#include "lib/json.h"
#include "lib/sr_policy_show.h"
#include "lib/xref.h"

#include "fpm/fpm.h"

#include "zebra/sr_policy_stream.pb-c.h"

XREF_SETUP();

#define USAGE                                                                                      \
	"usage: sr_policy_listener [-q] [-s FILE] [ADDRESS [PORT]]\n"                              \
	"Listens for zebra's SR Policy stream, by default on 127.0.0.1 port 2630.\n"               \
	"  -q       do not print each message as a line of JSON\n"                                 \
	"  -s FILE  write the tables there as JSON, whenever the stream pauses\n"

#define PAUSE_MSEC 100
/* More than the largest policy or classifier. */
#define MESSAGE_MAX (16 << 20)

static bool quiet;
static const char *state_file;

/* The tables that forward, and those that a replay is filling beside them. */
static json_object *tables, *replayed;
static bool unsaved;

static json_object *message_json(const ProtobufCMessage *message);

static json_object *address_json(const ProtobufCBinaryData *bytes)
{
	char text[INET6_ADDRSTRLEN] = "";

	if (bytes->len == sizeof(struct in_addr) || bytes->len == sizeof(struct in6_addr))
		inet_ntop(bytes->len == sizeof(struct in_addr) ? AF_INET : AF_INET6, bytes->data,
			  text, sizeof(text));
	return text[0] ? json_object_new_string(text) : NULL;
}

/* Converts a value of one of the schema's types, and moves past it. NULL is an absent one. */
static json_object *value_json(const ProtobufCFieldDescriptor *field, const void **at)
{
	const ProtobufCEnumValue *name;
	const void *value = *at;

	if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
		*at = (ProtobufCMessage *const *)value + 1;
		return message_json(*(ProtobufCMessage *const *)value);
	}
	if (field->type == PROTOBUF_C_TYPE_BYTES) {
		*at = (const ProtobufCBinaryData *)value + 1;
		return address_json(value);
	}
	if (field->type == PROTOBUF_C_TYPE_STRING) {
		*at = (char *const *)value + 1;
		return json_object_new_string(*(char *const *)value);
	}

	*at = (const uint32_t *)value + 1;
	if (field->type == PROTOBUF_C_TYPE_BOOL)
		return json_object_new_boolean(*(const protobuf_c_boolean *)value);
	name = field->type == PROTOBUF_C_TYPE_ENUM
		       ? protobuf_c_enum_descriptor_get_value(field->descriptor,
							      *(const int *)value)
		       : NULL;
	return name ? json_object_new_string(name->name)
		    : json_object_new_int64(*(const uint32_t *)value);
}

static json_object *field_json(const ProtobufCMessage *message,
			       const ProtobufCFieldDescriptor *field)
{
	const void *quantifier = (const char *)message + field->quantifier_offset;
	const void *at = (const char *)message + field->offset;
	json_object *array;

	if ((field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF) &&
	    *(const uint32_t *)quantifier != field->id)
		return NULL;
	if (field->label != PROTOBUF_C_LABEL_REPEATED)
		return value_json(field, &at);

	array = json_object_new_array();
	at = *(void *const *)at;
	for (size_t i = 0; i < *(const size_t *)quantifier; i++)
		json_object_array_add(array, value_json(field, &at));
	return array;
}

static json_object *message_json(const ProtobufCMessage *message)
{
	json_object *json = message ? json_object_new_object() : NULL;

	for (size_t i = 0; message && i < message->descriptor->n_fields; i++) {
		const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
		json_object *value = field_json(message, field);

		if (value)
			json_object_object_add(json, field->name, value);
	}
	return json;
}

static const char *text_of(json_object *json)
{
	return json_object_to_json_string_ext(json, JSON_C_TO_STRING_PLAIN);
}

static json_object *new_tables(void)
{
	static const char *const names[] = { "policies", "bindings", "groups", "routes" };
	json_object *json = json_object_new_object();

	for (size_t i = 0; i < array_size(names); i++)
		json_object_object_add(json, names[i], json_object_new_object());
	return json;
}

/* With key_name the body is an entry, with its key in that member. Else it is a key to delete. */
static void edit(const char *name, json_object *body, const char *key_name)
{
	json_object *table = sr_json_member(replayed ? replayed : tables, name);

	if (key_name)
		json_object_object_add(table, text_of(sr_json_member(body, key_name)),
				       json_object_get(body));
	else
		json_object_object_del(table, text_of(body));
}

/* Returns what is wrong, or NULL. */
static const char *apply(const SrStream__Message *message, json_object *body)
{
	switch ((int)message->body_case) {
	case SR_STREAM__MESSAGE__BODY_REPLAY_START:
		if (message->replay_start->version != 1)
			return "the stream has another version than 1";
		json_object_put(replayed);
		replayed = new_tables();
		break;
	case SR_STREAM__MESSAGE__BODY_REPLAY_END:
		if (!replayed)
			return "a replay ended that had not started";
		json_object_put(tables);
		tables = replayed;
		replayed = NULL;
		break;
	case SR_STREAM__MESSAGE__BODY_SETTINGS:
		json_object_object_add(replayed ? replayed : tables, "settings",
				       json_object_get(body));
		break;
	case SR_STREAM__MESSAGE__BODY_POLICY:
		edit("policies", body, "key");
		break;
	case SR_STREAM__MESSAGE__BODY_POLICY_DELETE:
		edit("policies", body, NULL);
		break;
	case SR_STREAM__MESSAGE__BODY_BINDING:
		edit("bindings", body, "sid");
		break;
	case SR_STREAM__MESSAGE__BODY_BINDING_DELETE:
		edit("bindings", body, NULL);
		break;
	case SR_STREAM__MESSAGE__BODY_GROUP:
		edit("groups", body, "id");
		break;
	case SR_STREAM__MESSAGE__BODY_GROUP_DELETE:
		edit("groups", body, NULL);
		break;
	case SR_STREAM__MESSAGE__BODY_ROUTE:
		edit("routes", body, "key");
		break;
	case SR_STREAM__MESSAGE__BODY_ROUTE_DELETE:
		edit("routes", body, NULL);
		break;
	default:
		break;
	}
	unsaved = !replayed;
	return NULL;
}

static const char *receive(const SrStream__Message *message)
{
	const ProtobufCFieldDescriptor *field =
		protobuf_c_message_descriptor_get_field(message->base.descriptor,
							message->body_case);
	json_object *json = message_json(&message->base);
	const char *problem;

	if (!quiet)
		puts(text_of(json));
	problem = apply(message, field ? sr_json_member(json, field->name) : NULL);
	json_object_put(json);
	return problem;
}

static void save(void)
{
	char temporary[PATH_MAX];

	unsaved = false;
	snprintf(temporary, sizeof(temporary), "%s.new", state_file);
	if (json_object_to_file_ext(temporary, tables, JSON_C_TO_STRING_PLAIN) ||
	    rename(temporary, state_file))
		perror(state_file);
}

static bool read_all(int connection, void *space, size_t size)
{
	struct pollfd readable = { connection, POLLIN };

	if (!poll(&readable, 1, 0)) {
		fflush(stdout);
		if (state_file && unsaved && !poll(&readable, 1, PAUSE_MSEC))
			save();
	}
	return !size || recv(connection, space, size, MSG_WAITALL) == (ssize_t)size;
}

/* Returns NULL and sets *problem at the end of the stream. */
static SrStream__Message *read_frame(int connection, const char **problem)
{
	static uint8_t payload[UINT16_MAX];
	fpm_msg_hdr_t header;

	*problem = "the connection was closed";
	if (!read_all(connection, &header, sizeof(header)))
		return NULL;
	if (header.version != FPM_PROTO_VERSION || header.msg_type != FPM_MSG_TYPE_PROTOBUF ||
	    fpm_msg_len(&header) < sizeof(header)) {
		*problem = "this is no FPM frame of protobuf; is \"fpm address\" pointed here?";
		return NULL;
	}
	if (!read_all(connection, payload, fpm_msg_data_len(&header)))
		return NULL;

	*problem = "a message is malformed";
	return sr_stream__message__unpack(NULL, fpm_msg_data_len(&header), payload);
}

/* Likewise, with fragments joined. */
static SrStream__Message *read_message(int connection, const char **problem)
{
	static uint8_t joined[MESSAGE_MAX];
	SrStream__Message *message;
	size_t size = 0;

	while ((message = read_frame(connection, problem)) &&
	       message->body_case == SR_STREAM__MESSAGE__BODY_FRAGMENT) {
		const ProtobufCBinaryData *piece = &message->fragment->data;
		bool fits = piece->len <= sizeof(joined) - size, last = message->fragment->last;

		if (fits && piece->len)
			memcpy(joined + size, piece->data, piece->len);
		size += piece->len;
		sr_stream__message__free_unpacked(message, NULL);
		if (!fits)
			return NULL;
		if (last)
			return sr_stream__message__unpack(NULL, size, joined);
	}
	return message;
}

/* Without zebra the tables go on forwarding, until the next replay has ended. */
static void serve(int connection)
{
	SrStream__Message *message;
	const char *problem = NULL;

	while (!problem && (message = read_message(connection, &problem))) {
		problem = receive(message);
		sr_stream__message__free_unpacked(message, NULL);
	}
	fflush(stdout);
	fprintf(stderr, "sr_policy_listener: %s\n", problem);
	if (state_file && unsaved)
		save();
	close(connection);
}

static int listen_on(const char *address, const char *port)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
					.ai_socktype = SOCK_STREAM };
	struct addrinfo *found;
	int listener, on = 1;
	char *end;
	long number = strtol(port, &end, 10);

	if (*end || number < 1 || number > UINT16_MAX ||
	    getaddrinfo(address, port, &hints, &found)) {
		fprintf(stderr, "sr_policy_listener: %s port %s is no IP address and TCP port\n",
			address, port);
		return -1;
	}

	listener = socket(found->ai_family, SOCK_STREAM, 0);
	if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(listener, found->ai_addr, found->ai_addrlen) || listen(listener, 1)) {
		fprintf(stderr, "sr_policy_listener: cannot listen on %s port %s: %s\n", address,
			port, strerror(errno));
		listener = -1;
	}
	freeaddrinfo(found);
	return listener;
}

int main(int argc, char **argv)
{
	int option, listener, connection;

	while ((option = getopt(argc, argv, "hqs:")) == 'q' || option == 's') {
		if (option == 'q')
			quiet = true;
		else
			state_file = optarg;
	}
	if (option != -1 || argc - optind > 2) {
		fputs(USAGE, option == 'h' ? stdout : stderr);
		return option == 'h' ? 0 : 2;
	}

	listener = listen_on(optind < argc ? argv[optind] : "127.0.0.1",
			     optind + 1 < argc ? argv[optind + 1] : "2630");
	if (listener < 0)
		return 1;

	tables = new_tables();
	while ((connection = accept(listener, NULL, NULL)) >= 0)
		serve(connection);
	perror("sr_policy_listener: accept");
	return 1;
}
