// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a bounded reader and a growing writer.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

/* The library exports the header's inline functions too. */
#define SR_INLINE extern inline

#include "lib/memory.h"
#include "lib/sr_policy_buffer.h"

DEFINE_MTYPE_STATIC(LIB, SR_BUFFER, "SR Policy buffer");

uint64_t sr_get64(struct sr_reader *r)
{
	uint64_t high = sr_get32(r);

	return high << 32 | sr_get32(r);
}

uint8_t sr_get_upto(struct sr_reader *r, uint8_t max)
{
	uint8_t value = sr_get8(r);

	if (value <= max)
		return value;
	r->failed = true;
	return 0;
}

void sr_get_address(struct sr_reader *r, struct ipaddr *address)
{
	uint8_t length = sr_get8(r);

	memset(address, 0, sizeof(*address));
	if (length == sizeof(struct in_addr))
		address->ipa_type = IPADDR_V4;
	else if (length == sizeof(struct in6_addr))
		address->ipa_type = IPADDR_V6;
	else if (length)
		r->failed = true;

	if (!r->failed)
		sr_get(r, &address->ip, length);
}

void sr_get_text(struct sr_reader *r, char *text, size_t size)
{
	size_t length = sr_get16(r);

	if (length >= size) {
		r->failed = true;
		length = 0;
	}
	sr_get(r, text, length);
	text[length] = '\0';
}

void sr_writer_free(struct sr_writer *w)
{
	XFREE(MTYPE_SR_BUFFER, w->data);
	memset(w, 0, sizeof(*w));
}

void sr_put(struct sr_writer *w, const void *from, size_t length)
{
	if (!length)
		return;
	if (w->length + length > w->size) {
		w->size = MAX(2 * (w->length + length), 256U);
		w->data = XREALLOC(MTYPE_SR_BUFFER, w->data, w->size);
	}
	memcpy(w->data + w->length, from, length);
	w->length += length;
}

void sr_put8(struct sr_writer *w, uint8_t value)
{
	sr_put(w, &value, sizeof(value));
}

void sr_put16(struct sr_writer *w, uint16_t value)
{
	value = htons(value);
	sr_put(w, &value, sizeof(value));
}

void sr_put32(struct sr_writer *w, uint32_t value)
{
	value = htonl(value);
	sr_put(w, &value, sizeof(value));
}

void sr_put64(struct sr_writer *w, uint64_t value)
{
	sr_put32(w, value >> 32);
	sr_put32(w, value);
}

void sr_put_address(struct sr_writer *w, const struct ipaddr *address)
{
	uint8_t length = IS_IPADDR_NONE(address) ? 0 : IPADDRSZ(address);

	sr_put8(w, length);
	sr_put(w, &address->ip, length);
}

void sr_put_text(struct sr_writer *w, const char *text)
{
	struct sr_length field = sr_length_begin(w, 2);

	sr_put(w, text, text ? strlen(text) : 0);
	sr_length_end(w, field);
}

struct sr_length sr_length_begin(struct sr_writer *w, uint8_t width)
{
	static const uint8_t zeros[4];

	assert(width <= sizeof(zeros));
	sr_put(w, zeros, width);
	return (struct sr_length){ .value_offset = w->length, .width = width };
}

void sr_length_end(struct sr_writer *w, struct sr_length field)
{
	size_t length = w->length - field.value_offset;

	for (size_t i = 1; i <= field.width; i++, length >>= 8)
		w->data[field.value_offset - i] = length;
	if (length)
		w->overflow = true;
}
