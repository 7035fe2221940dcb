#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs "make dist" on a copy of the checkout, which so stays clean. usage: dist.sh FOLDER
set -euo pipefail

copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
tar -c --anchored --exclude=./{.git,frr,out} . | tar -x -C "$copy"
(cd "$copy" && autoreconf --install && ./configure --with-frr-source="$FRR_SOURCE" && make dist)
mv "$copy"/frr-srpolicy-*.tar.gz "$1"
