#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Turns what "make install" staged into what the debs and the RPMs hold.
# usage: install.sh FRR_TREE DESTDIR
set -euo pipefail

ours=$(dirname "$0") tree=$1 stage=$2

put() {
	install -D -m 644 "$1" "$stage/$2"
}

# Headers and samples, and helpers for systems that have no systemd.
rm -r "$stage/usr/include"
rm -f "$stage"/usr/lib/frr/{fpm_listener,frr,ospfclient,rfptest,ssd}
find "$stage" \( -name '*.la' -o -name 'lib*.so' -o -name 'dplane_sample_plugin.*' \) -delete
sed -i -E '1s|^#!.*python3?$|#!/usr/bin/python3|' "$stage"/usr/lib/frr/*.py

for file in frr/{daemons,frr.conf,support_bundle_commands.conf,vtysh.conf} \
	iproute2/rt_protos.d/frr.conf logrotate.d/frr rsyslog.d/45-frr.conf; do
	put "$tree/tools/etc/$file" "etc/$file"
done
put "$tree/build/tools/frr.service" usr/lib/systemd/system/frr.service
put "$tree/build/tools/frr@.service" usr/lib/systemd/system/frr@.service
put "$ours/sysctl.conf" usr/lib/sysctl.d/60-frr.conf
put "$ours/modules.conf" usr/lib/modules-load.d/frr.conf
put "$ours/networkd.conf" usr/lib/systemd/networkd.conf.d/60-frr.conf
put "$ours/sysusers.conf" usr/lib/sysusers.d/frr.conf
put "$ours/tmpfiles.conf" usr/lib/tmpfiles.d/frr.conf

# FRR's --enable-doc would also build its whole manual, which takes minutes.
make -C "$tree/build" doc/manpages/_build/man/man.stamp
for page in "$tree"/build/doc/manpages/_build/man/*.[18]; do
	case ${page##*/} in
	frr-ospfclient.8 | frr-sharpd.8) ;;
	*) put "$page" "usr/share/man/man${page##*.}/${page##*/}" ;;
	esac
done
