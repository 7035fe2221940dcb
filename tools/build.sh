#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root: configures, builds and stages FRR under /build.
set -euo pipefail

# The daemons that our tests or FRR's topotest library need, where the lab has them.
frr_args=(
	--prefix=/usr --sysconfdir=/etc --localstatedir=/var --sbindir=/usr/lib/frr
	--libdir=/usr/lib/frr/lib --with-moduledir=/usr/lib/frr/modules
	--enable-user=frr --enable-group=frr --enable-vty-group=frrvty
	--enable-multipath=256 --enable-sharpd --disable-doc --disable-protobuf --disable-static
	--disable-{eigrpd,fabricd,ldpd,ospfclient,vrrpd}
)
[ -z "${SRPOLICY_SANITIZE:-}" ] || frr_args+=(--enable-address-sanitizer "CFLAGS='-g1 -O1'")
configure=(./configure --with-frr-source="$FRR_SOURCE" FRR_TREE=/build/frr
	FRR_CONFIGURE="${frr_args[*]} CC='ccache gcc'")

# autoreconf writes beside configure.ac, so it gets links and the checkout stays clean.
mkdir -p /build/top
ln -sfn -t /build/top "$PWD"/*
cd /build/top
settings=$(echo "${configure[@]}" | cat - configure.ac Makefile.am | sha256sum)
if [ "$settings" != "$(cat settings 2>/dev/null)" ]; then
	autoreconf --install
	"${configure[@]}"
	echo "$settings" >settings
fi

# An interrupted compiler or linker can leave a fresh but cut file behind.
if [ -e /build/unfinished ] && [ -d /build/frr ]; then
	find /build/frr/build -type f -newer /build/unfinished \
		\( -size 0 -name '*.o' -o -name '*.a' -o -name '*.la' -o -name '*_clippy.c' \) -delete || true
fi
touch /build/unfinished
make -s -j"$(nproc)" || { rm /build/unfinished && exit 1; }
rm /build/unfinished

if [ ! -e /build/staged ] || [ -n "$(find /build/frr/{build,tools} -type f -newer /build/staged \
	\( -perm /100 -o -name '*.la' \) -print -quit)" ]; then
	rm -f /build/staged
	make -s -j"$(nproc)" install DESTDIR=/build/stage
	touch /build/staged
fi
