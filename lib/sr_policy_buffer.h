// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a bounded reader and a growing writer, for the wire and zapi codecs.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 *
 * Unlike a stream, a reader borrows its bytes, nests without a copy, and fails without a log
 * line: running out of bytes is the peer's fault, and the caller names it.
 */

#ifndef _FRR_SR_POLICY_BUFFER_H
#define _FRR_SR_POLICY_BUFFER_H

#include "lib/ipaddr.h"

/* A read past the end sets failed and yields zeros, so a decoder checks once, at its end. */
struct sr_reader {
	const uint8_t *data;
	size_t left;
	bool failed;
};

static inline struct sr_reader sr_reader_of(const void *data, size_t length)
{
	return (struct sr_reader){ .data = data, .left = length };
}

/* Whether every read succeeded, and nothing is left over. */
static inline bool sr_reader_done(const struct sr_reader *r)
{
	return !r->failed && !r->left;
}

/* As calls into the library, these take a fifth of bgpd's time for an UPDATE. */
#ifndef SR_INLINE
#define SR_INLINE inline
#endif

SR_INLINE struct sr_reader sr_get_reader(struct sr_reader *r, size_t length)
{
	struct sr_reader part = { .data = r->data, .left = length };

	if (r->failed || length > r->left) {
		*r = (struct sr_reader){ .failed = true };
		return *r;
	}
	if (length)
		r->data += length;
	r->left -= length;
	return part;
}

SR_INLINE void sr_get(struct sr_reader *r, void *to, size_t length)
{
	struct sr_reader part = sr_get_reader(r, length);

	if (part.left)
		memcpy(to, part.data, length);
	else if (length)
		memset(to, 0, length);
}

SR_INLINE void sr_skip(struct sr_reader *r, size_t length)
{
	sr_get_reader(r, length);
}

SR_INLINE uint8_t sr_get8(struct sr_reader *r)
{
	uint8_t value;

	sr_get(r, &value, sizeof(value));
	return value;
}

SR_INLINE uint16_t sr_get16(struct sr_reader *r)
{
	uint16_t value;

	sr_get(r, &value, sizeof(value));
	return ntohs(value);
}

SR_INLINE uint32_t sr_get32(struct sr_reader *r)
{
	uint32_t value;

	sr_get(r, &value, sizeof(value));
	return ntohl(value);
}

extern uint64_t sr_get64(struct sr_reader *r);
/* An octet that must not exceed max. */
extern uint8_t sr_get_upto(struct sr_reader *r, uint8_t max);
extern void sr_get_address(struct sr_reader *r, struct ipaddr *address);
/* Text of at most size - 1 bytes; longer text fails the reader. */
extern void sr_get_text(struct sr_reader *r, char *text, size_t size);

struct sr_writer {
	uint8_t *data;
	size_t length;
	size_t size;
	/* A value was too long for its length field. */
	bool overflow;
};

extern void sr_writer_free(struct sr_writer *w);
extern void sr_put(struct sr_writer *w, const void *from, size_t length);
extern void sr_put8(struct sr_writer *w, uint8_t value);
extern void sr_put16(struct sr_writer *w, uint16_t value);
extern void sr_put32(struct sr_writer *w, uint32_t value);
extern void sr_put64(struct sr_writer *w, uint64_t value);
extern void sr_put_address(struct sr_writer *w, const struct ipaddr *address);
extern void sr_put_text(struct sr_writer *w, const char *text);

/* A length field of 1, 2 or 4 octets, filled in once its value is written. */
struct sr_length {
	size_t value_offset;
	uint8_t width;
};

extern struct sr_length sr_length_begin(struct sr_writer *w, uint8_t width);
extern void sr_length_end(struct sr_writer *w, struct sr_length field);

#endif /* _FRR_SR_POLICY_BUFFER_H */
