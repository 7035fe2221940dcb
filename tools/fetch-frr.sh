#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in a Debian 13 root: unpacks FRR's source in /usr/src/frr-VERSION. usage: fetch-frr.sh VERSION
#
# 10.3 is Debian's source package, with its patches. 10.7 is FRR's release as it is.
set -euo pipefail

RELEASE=10.7.1
SHA256=b8fd6590f0f53ccd661e8c3e3a0d997f9014b62c8ed03a42e51e93291373ae52
UPSTREAM=https://github.com/FRRouting/frr/archive/refs/tags/frr-$RELEASE.tar.gz

download() {
	/usr/lib/apt/apt-helper -o APT::Sandbox::User=root download-file "$@"
}

fetch_package() {
	apt-get source frr && mv frr-10.3 tree
}

# The pool keeps a version only while a suite has it.
fetch_release() {
	local mirror
	# shellcheck disable=SC2016
	mirror=$(apt-get indextargets --format '$(REPO_URI)' | sed -n 1p)
	{
		download "${mirror%/}/pool/main/f/frr/frr_$RELEASE.orig.tar.xz" archive SHA256:$SHA256 ||
			download $UPSTREAM archive
	} && mkdir tree && tar -xf archive -C tree --strip-components=1 --no-same-owner
}

version=$1 fetch=fetch_release
[ "$version" != 10.3 ] || fetch=fetch_package
scratch=$(mktemp -d /usr/src/download.XXXXXX)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
if ! $fetch; then
	echo "FRR $version cannot be fetched: unpack it, and name its folder in SRPOLICY_FRR_SOURCE" >&2
	exit 1
fi
rm -rf "/usr/src/frr-$version"
mv tree "/usr/src/frr-$version"
