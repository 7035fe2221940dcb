# SPDX-License-Identifier: GPL-2.0-or-later
"""What the SR Policy topotests share: networks, BGP peers and packet probes."""
