#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root, after a build: makes targets in another FRR tree.
# usage: build-plain.sh TREE [TARGET...]
#
# The tree is configured like ours, but not optimized. That saves most of the compiler's time, and
# without debugging information ccache serves one such tree from another.
set -euo pipefail

cd "$1"
shift
if [ ! -e build/config.status ]; then
	./bootstrap.sh
	mkdir -p build
	(cd build && eval "../configure $(cat /build/frr/build/arguments) CFLAGS=-O0")
fi
make -s -j"$(nproc)" -C build "$@"
