// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * SR Policy: S-BFD over a list that ends in the reflector's own End SID.
 * Copyright (C) 2026  The contributors to frr-srpolicy
 */

#ifndef _FRR_BFD_SR_REFLECTOR_H
#define _FRR_BFD_SR_REFLECTOR_H

/* A reflector has been added or removed. */
extern void bfd_sr_reflectors_changed(void);

#endif /* _FRR_BFD_SR_REFLECTOR_H */
