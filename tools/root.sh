# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes and enters the Debian 13 root. ./dev sources this, with $checkout set.
#
# Checkouts share the root and the compiler cache. Each has a build of its own,
# mounted at /build: equal paths let one checkout hit the other's ccache entries.

: "${checkout:?}"
cache=${SRPOLICY_CACHE:-/var/cache/frr-srpolicy}
root=$cache/debian13
work=$cache/builds/$(basename "$checkout")-$(printf %s "$checkout" | sha256sum | cut -c1-12)
FRR_VERSION=${SRPOLICY_FRR:-10.3}
[ "$FRR_VERSION" = 10.3 ] || work+=-$FRR_VERSION
work+=${SRPOLICY_SANITIZE:+-asan}

INNER_CHECKOUT=/srv/checkout
ROOT_GIB=6
BUILD_GIB=3

die() {
	echo "dev: $*" >&2
	exit 1
}

need_root() {
	[ "$(id -u)" = 0 ] || die "this needs root, for chroot and namespaces: run it with sudo"
}

need_disk() {
	local free
	free=$(df --output=avail -BG "$cache" | tail -1 | tr -dc 0-9)
	[ "$free" -ge "$1" ] ||
		die "$cache has $free GiB free and needs $1: make room, or set SRPOLICY_CACHE"
}

# step TITLE NAME COMMAND...: logs the command, with a progress line if it takes long.
step() {
	local title=$1 log=$work/$2.log status=0 ticker
	shift 2
	(
		start=$SECONDS
		sleep 4
		while kill -0 $$; do
			echo "dev: $title ($((SECONDS - start)) s): $(tail -1 "$log" | tr -s ' ' | cut -c1-70)" >&3
			sleep 15
		done
	) 3>&2 >/dev/null 2>&1 9>&- &
	ticker=$!
	"$@" >"$log" 2>&1 </dev/null || status=$?
	# Its sleep too, which would hold our standard error open.
	# shellcheck disable=SC2046
	kill "$ticker" $(cat "/proc/$ticker/task/$ticker/children" 2>/dev/null) 2>/dev/null || true
	wait "$ticker" 2>/dev/null || true
	if [ $status != 0 ]; then
		tail -40 "$log" >&2
		die "$title failed; the whole log is $log"
	fi
}

# The host's own Debian mirror: the source that serves the host's release.
find_mirror() {
	local ID='' VERSION_CODENAME=''
	if [ -n "${SRPOLICY_MIRROR:-}" ]; then
		echo "$SRPOLICY_MIRROR"
		return
	fi
	eval "$(grep -E '^(ID|VERSION_CODENAME)=' /etc/os-release)"
	[ "$ID" = debian ] || return 0
	# shellcheck disable=SC2016
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
		awk -v release="$VERSION_CODENAME" '!found && $3 == "main" &&
			($2 == release || $2 ~ /^(stable|oldstable|testing|unstable|sid)$/) { print $1; found = 1 }'
}

install_mmdebstrap() {
	apt-get update || true # a third party's broken source is not our failure
	DEBIAN_FRONTEND=noninteractive apt-get install -y mmdebstrap debian-archive-keyring
}

# Built beside its place and renamed, so that an interrupted run leaves no half root.
bootstrap() {
	local mirror=$1 settings=$cache/apt.conf
	rm -rf --one-file-system "$root.new"
	apt-config dump | grep -E '^Acquire::(Check-|https?::(Proxy|Verify|CaInfo))' >"$settings" || true
	unshare --mount mmdebstrap --variant=apt --include=ca-certificates --aptopt="$settings" \
		trixie "$root.new" "deb $mirror trixie main" "deb-src $mirror trixie main" &&
		mv "$root.new" "$root"
}

cache_prepare() {
	[[ $FRR_VERSION =~ ^10\.[37]$ ]] || die "SRPOLICY_FRR is '$FRR_VERSION', not 10.3 or 10.7"
	need_root
	mkdir -p "$cache/ccache" "$work" || die "cannot write to $cache: set SRPOLICY_CACHE"
	unshare --mount true || die "this machine refuses mount namespaces: a container must be privileged"
	[ -d "$work/frr" ] || need_disk $BUILD_GIB
}

# root_lock FILE: holds it as descriptor 9.
root_lock() {
	exec 9>"$1"
	flock -n 9 || { echo "dev: waiting for another checkout to finish with $root" >&2 && flock 9; }
}

# root_make GIB: a minimal Debian 13 at $root, unless it exists.
root_make() {
	local mirror
	[ ! -d "$root" ] || return 0
	need_disk "$1"
	command -v apt-get >/dev/null || die "this needs a host with apt, to bootstrap Debian 13"
	mirror=$(find_mirror)
	[ -n "$mirror" ] || die "the host's apt settings name no Debian mirror: set SRPOLICY_MIRROR"
	command -v mmdebstrap >/dev/null || step "Installing mmdebstrap" host install_mmdebstrap
	step "Bootstrapping Debian 13 from $mirror" bootstrap bootstrap "$mirror"
}

lacks_source() {
	[[ -z ${SRPOLICY_FRR_SOURCE:-} && ! -d $root/usr/src/frr-$FRR_VERSION ]]
}

root_prepare() {
	local stamp
	cache_prepare
	stamp=$root/var/lib/provisioned-$(cat "$checkout"/tools/{packages.txt,provision.sh} | sha256sum | cut -c1-12)
	[ ! -e "$stamp" ] || lacks_source || return 0

	root_lock "$cache/lock"
	root_make $((ROOT_GIB + BUILD_GIB))
	if [ ! -e "$stamp" ]; then
		step "Installing packages" provision root_run tools/provision.sh
		touch "$stamp"
	fi
	! lacks_source || step "Fetching FRR $FRR_VERSION" fetch root_run tools/fetch-frr.sh "$FRR_VERSION"
	exec 9>&-
}

# Whether the host's kernel can be the lab's.
host_kernel_suffices() {
	modprobe -qa veth dummy vrf nf_tables mpls_router mpls_iptunnel 2>/dev/null || true
	# shellcheck disable=SC2016
	unshare --net sh -c 'ip link add vrf0 up type vrf table 1 && ip link add dummy0 type dummy &&
		ip -6 route add 2001:db8::/32 encap seg6 mode encap.red segs 2001:db8::1 dev vrf0 &&
		ip route add 192.0.2.0/24 encap mpls 16 dev vrf0 && test -d /proc/sys/net/mpls &&
		dpkg --compare-versions "$(uname -r | cut -d- -f1)" ge 6.12' 2>/dev/null
}

# Mounts live in a namespace of their own, so nothing is left to unmount after a crash.
root_enter() {
	local source=/usr/src/frr-$FRR_VERSION
	bind() { mkdir -p "$root$2" && mount --rbind "$1" "$root$2"; }
	bind /dev /dev
	bind /sys /sys
	mount -t proc proc "$root/proc"
	bind "$checkout" $INNER_CHECKOUT
	bind "$work" /build
	bind "$cache/ccache" /var/cache/ccache
	[ ! -d "$checkout/../shared" ] || bind "$checkout/../shared" /srv/shared
	[ ! -d "/lib/modules/$(uname -r)" ] || bind "/lib/modules/$(uname -r)" "/lib/modules/$(uname -r)"
	if [ -n "${SRPOLICY_FRR_SOURCE:-}" ]; then
		source=/srv/frr-source
		bind "$SRPOLICY_FRR_SOURCE" "$source"
	fi
	[ ! -e /etc/resolv.conf ] || mount --bind /etc/resolv.conf "$root/etc/resolv.conf"

	local lab=${SRPOLICY_LAB:-}
	[ -n "$lab" ] || ! host_kernel_suffices || lab=host
	local -a settings
	mapfile -t settings < <(env | grep -iE '^((https?|no)_proxy|TERM|CI|SRPOLICY_(TIMEOUT|SANITIZE|CPUS))=')

	# Unlike chroot, this leaves a root that nested namespaces can remount and enter.
	mount --rbind "$root" "$root"
	cd "$root" || exit
	pivot_root . mnt
	cd $INNER_CHECKOUT || exit
	hash -r
	[ ! -x /usr/bin/umount ] || /usr/bin/umount -l /mnt
	exec /usr/bin/env -i PATH=/usr/sbin:/usr/bin HOME=/root USER=root LANG=C.UTF-8 \
		CCACHE_DIR=/var/cache/ccache FRR_SOURCE="$source" SRPOLICY_FRR="$FRR_VERSION" \
		SRPOLICY_LAB="$lab" "${settings[@]}" "$@"
}

# The command takes this process's place, and so gets its signals.
root_exec() {
	# shellcheck disable=SC2016
	checkout=$checkout exec unshare --mount \
		bash -ec '. "$checkout/tools/root.sh"; root=$0; root_enter "$@"' "$root" "$@"
}

root_run() {
	(root_exec "$@")
}
