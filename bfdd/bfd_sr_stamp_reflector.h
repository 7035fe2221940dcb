// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: a stateless STAMP reflector (RFC 8762 4.3).
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_STAMP_REFLECTOR_H
#define _FRR_BFD_SR_STAMP_REFLECTOR_H

#include <stdbool.h>

extern void bfd_sr_stamp_reflector_enable(bool enable);

#endif /* _FRR_BFD_SR_STAMP_REFLECTOR_H */
