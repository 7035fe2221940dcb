#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root: the benchmarks that are named, or all.
set -euo pipefail

folder=/build/frr/tests/topotests/sr_policy_bench
native=(ingest reflect learn busy load unicast sids selection growth compute budget)
in_lab=(install change failover prefixes forward liveness protect restart rewire)

# Debian's own package stands for stock FRR. It is unpacked, and never installed.
if [ ! -d /opt/stock-frr ]; then
	apt-get update -qq
	DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends liblua5.3-0 >/dev/null
	download=$(mktemp -d)
	chown _apt "$download"
	(cd "$download" && apt-get download -qq frr && dpkg -x frr_*.deb root)
	libraries=/usr/lib/$(gcc -dumpmachine)/frr
	ln -sfn "/opt/stock-frr$libraries" "$libraries"
	mv "$download/root" /opt/stock-frr
	rm -r "$download"
fi

# GoBGP 4 is unpacked from Debian's backports, of which the root's own apt learns nothing.
if [[ ! -d /opt/gobgp-4 && " ${*:-ingest} " == *" ingest "* ]]; then
	download=$(mktemp -d)
	chown _apt "$download"
	mkdir "$download/lists"
	sed -n 's/^\(deb .* trixie\) main.*/\1-backports main/p' /etc/apt/sources.list >"$download/sources"
	backports=(-qq -o Dir::Etc::SourceList="$download/sources" -o Dir::Etc::SourceParts=-
		-o Dir::State::Lists="$download/lists" -o Dir::Cache="$download")
	apt-get "${backports[@]}" update
	(cd "$download" && apt-get "${backports[@]}" download gobgpd/trixie-backports)
	dpkg -x "$download"/gobgpd_*.deb "$download/root"
	mv "$download/root" /opt/gobgp-4
	rm -r "$download"
fi

[ $# -gt 0 ] || set -- "${native[@]}" "${in_lab[@]}"
for name; do
	[ "$name" != compute ] || make -s -C /build/frr/build tests/sr_policy/bench_compute
	if [[ " ${native[*]} " == *" $name "* ]]; then
		echo "== $name, on the host's kernel"
		tools/lab.py --any-kernel -- env PYTHONPATH=$folder/.. python3 "$folder/$name.py"
	elif [[ " ${in_lab[*]} " == *" $name "* ]]; then
		echo "== $name, in the lab"
		tools/lab.py -- env PYTHONPATH=$folder/.. python3 "$folder/$name.py"
	else
		echo "no benchmark '$name'; there are: ${native[*]} ${in_lab[*]}" >&2
		exit 2
	fi
done
