# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""What the SR Policy topotests share: networks, BGP peers and packet probes."""
