#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in a clean Debian 13 root, as process 1: takes it from one FRR to another.
# usage: lifecycle.sh upgrade | downgrade | fresh | rpm, in that order
set -euo pipefail
export DEBIAN_FRONTEND=noninteractive

packages=(frr frr-pythontools frr-rpki-rtrlib frr-snmp)
mapfile -t debs < <(find "$PWD/out/deb" -name '*.deb' ! -name '*-dbgsym_*')
seen=/var/tmp/stock
ours="${SRPOLICY_FRR}[.0-9]*-srpolicy[^ ]*"

# Installing starts no service, and changes no setting of the host's kernel.
printf '#!/bin/sh\nexit 101\n' | install /dev/stdin /usr/sbin/policy-rc.d
echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/unsafe-io
command -v mount || { apt-get update --error-on=any && apt-get install -y mount; }
mount --bind -o ro /proc/sys /proc/sys

fail() {
	echo "FAILED: $*" >&2
	exit 1
}

# With no terminal, a question about a configuration file is an error.
apt_install() {
	apt-get install -y --no-install-recommends "$@" </dev/null
}

files() {
	dpkg --listfiles "${packages[@]}" | grep -E '^/(etc|usr/(bin|lib|share/yang))' | sort -u
}

running_config() {
	vtysh -c 'show running-config' | grep -v '^frr version'
}

configure() {
	cat tests/packages/frr.conf >/etc/frr/frr.conf
	sed -i -E -e '/^sharpd/!s/^([a-z0-9]+d)=no/\1=yes/' \
		-e 's/^bgpd_options="/&-M rpki -M snmp -M bmp/' -e 's/^pathd_options="/&-M pathd_pcep/' \
		-e 's/^zebra_options="/&-M dplane_fpm_nl/' /etc/frr/daemons
}

# start VERSION: every daemon, by FRR's script, in a network namespace that ends with them.
start() {
	local daemon
	systemd-tmpfiles --create frr.conf
	unshare --net --mount sh -ec 'umount /proc/sys; ip link set lo up; /usr/lib/frr/frrinit.sh start'
	for _ in $(seq 60); do
		! running_config | grep -q 'candidate-path preference 100' || break
		sleep 1
	done
	/usr/lib/frr/frrinit.sh status || fail "a daemon is not running"
	for daemon in zebra mgmtd staticd $(sed -n 's/^\([a-z0-9]*d\)=yes/\1/p' /etc/frr/daemons); do
		[ "$(ps -o user= -p "$(cat "/run/frr/$daemon.pid")")" = frr ] || fail "$daemon is not frr's"
		vtysh -d "$daemon" -c 'show version' | grep "^FRRouting $1 " || fail "$daemon is not $1"
	done
	nsenter --net --target "$(cat /run/frr/zebra.pid)" ip route | grep 'blackhole 198.51.100.0/24' ||
		fail "the configured route is not in the kernel"
}

stop() {
	/usr/lib/frr/frrinit.sh stop
}

as_on_stock() {
	sha256sum --check $seen.sums || fail "a configuration file has changed"
	if [ "$SRPOLICY_FRR" = 10.3 ]; then
		running_config | diff $seen.config - || fail "the running configuration is not stock's"
	elif grep -vxFf <(running_config) $seen.config | grep -vxE 'no ip(v6)? forwarding| *pcep'; then
		# A later FRR prints other defaults, and no empty node.
		fail "the running configuration lacks these lines of stock's"
	fi
}

upgrade() {
	apt_install systemd linux-sysctl-defaults kmod procps "${packages[@]}"
	configure
	start 10.3
	sha256sum /etc/frr/{daemons,frr.conf,vtysh.conf} >$seen.sums
	running_config >$seen.config
	files >$seen.files

	cat /run/frr/*.pid >$seen.pids
	apt_install "${debs[@]}"
	files | comm -23 $seen.files - | diff /dev/null - || fail "our packages lack files of stock's"
	xargs kill -0 <$seen.pids || fail "the upgrade stopped a daemon"
	stop
	start "$ours"
	as_on_stock

	cp /etc/frr/frr.conf $seen.saved
	sed -i 's/^   name kept/&\n   priority 7/' /etc/frr/frr.conf
	nsenter --net --target "$(cat /run/frr/zebra.pid)" /usr/lib/frr/frrinit.sh reload
	running_config | grep 'priority 7' || fail "a reload did not take our command"
	cat $seen.saved >/etc/frr/frr.conf
	stop
}

downgrade() {
	apt_install --allow-downgrades "${packages[@]/%//trixie}"
	files | diff $seen.files - || fail "the files are not stock's again"
	start 10.3
	as_on_stock
	stop
}

# Nothing but what our packages declare is there to help them.
fresh() {
	apt-get purge -y --autoremove "${packages[@]}"
	userdel frr
	groupdel frrvty
	rm -rf /var/log/frr
	apt_install "${debs[@]}"
	configure
	start "$ours"
	as_on_stock
	stop
	apt-get purge -y "${packages[@]}"
	[[ ! -e /etc/frr && ! -e /usr/lib/frr && ! -e /var/lib/frr ]] || fail "a purge left files"
}

# On Debian's libraries, which the debs have left behind: the dependencies are not tried.
rpm() {
	userdel frr
	groupdel frrvty
	rm -rf /var/log/frr
	apt_install rpm
	command rpm --install --verbose --nodeps out/rpm/*.{noarch,"$(uname -m)"}.rpm
	configure
	start "$ours"
	as_on_stock
	stop
	command rpm --erase "${packages[@]}"
	[ ! -e /usr/lib/frr/zebra ] || fail "erasing left files"
}

"$1"
