#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in a Debian 13 root: unpacks Debian's source of FRR, with its patches, in /usr/src.
set -euo pipefail

version=$1
rm -rf /usr/src/download
mkdir /usr/src/download
(cd /usr/src/download && apt-get source frr)
if [ ! -d "/usr/src/download/frr-$version" ]; then
	echo "Debian 13's frr is no longer $version: set SRPOLICY_FRR_SOURCE" >&2
	exit 1
fi
rm -rf "/usr/src/frr-$version"
mv "/usr/src/download/frr-$version" /usr/src/
rm -rf /usr/src/download
