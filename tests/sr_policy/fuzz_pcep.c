// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: libFuzzer's entry for FRR's decoder of what a PCE sends.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#include <zebra.h>

#include "pceplib/pcep_msg_encoding.h"
#include "pceplib/pcep_msg_tools.h"
#include "pceplib/pcep_utils_logging.h"

/* The input is a message's type and its objects. ASan sees a read past its end. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length)
{
	size_t size = length + MESSAGE_HEADER_LENGTH - 1;
	struct pcep_message *message = NULL;
	uint8_t *buffer;

	if (!length || size > UINT16_MAX)
		return 0;
	set_logging_level(LOG_EMERG);
	buffer = malloc(size);
	memcpy(buffer, (uint8_t[]){ 0x20, data[0], size >> 8, size }, MESSAGE_HEADER_LENGTH);
	memcpy(buffer + MESSAGE_HEADER_LENGTH, data + 1, length - 1);
	if (pcep_decode_validate_msg_header(buffer) > 0)
		message = pcep_decode_message(buffer);
	if (message)
		pcep_msg_free_message(message);
	free(buffer);
	return 0;
}
