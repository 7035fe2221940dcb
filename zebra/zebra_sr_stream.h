// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: the connection to an external data plane, and its commands.
 */

#ifndef _FRR_ZEBRA_SR_STREAM_H
#define _FRR_ZEBRA_SR_STREAM_H

extern void zsr_stream_init(void);
/* With retain, the data plane is left forwarding. */
extern void zsr_stream_finish(bool retain);

#endif /* _FRR_ZEBRA_SR_STREAM_H */
