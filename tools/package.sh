#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the packaging root, which has only what debian/control asks for and these tools.
# usage: package.sh provision VERSION FORMAT | build FORMAT [--resume] | lint FORMAT
set -euo pipefail

top=/build/package
checkout=$PWD
out=$checkout/out

provision() {
	local -A tools=([deb]=lintian [rpm]="rpm rpmlint")
	export DEBIAN_FRONTEND=noninteractive
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin /usr/sbin/policy-rc.d # start no services
	dpkg --configure -a || true
	apt-get update --error-on=any
	# shellcheck disable=SC2086
	apt-get install -y --no-install-recommends --fix-broken ccache ${tools[$2]}
	apt-get build-dep -y --no-install-recommends ./
	apt-get clean
	# Each time, for Debian's latest fixes. The debs of any base take a few of its files.
	tools/fetch-frr.sh 10.3
	[ -d "$FRR_SOURCE" ] || tools/fetch-frr.sh "$1"
}

build_deb() {
	tar -xf frr-srpolicy-*.tar.gz
	(cd frr-srpolicy-*/ && DPKG_DEB_COMPRESSOR_LEVEL=1 dpkg-buildpackage --build=binary --no-sign)
	mv ./*.deb "$1"
}

# Debian's rpm knows neither Debian's packages nor its hardening flags.
build_rpm() {
	tar -C "$FRR_SOURCE" -czf frr-10.3.tar.gz --exclude=.pc --exclude=.git --owner=0 --group=0 \
		--transform='s|^\.|frr-10.3|S' .
	eval "$(DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --export=sh)"
	rpmbuild -ba --nodeps --define "_topdir $PWD" --define "_sourcedir $PWD" \
		--define "_libdir /usr/lib64" --define "debug_package %{nil}" --undefine set_build_flags \
		"$checkout/redhat/frr.spec"
	mv SRPMS/*.rpm RPMS/*/*.rpm "$1"
}

# Always from the tarball, so that what it lacks is missed at once.
build() {
	export FRR_TREE=/build/frr-$1
	[ "${2:-}" = --resume ] || rm -rf "$FRR_TREE"
	rm -rf $top "${out:?}/$1"
	mkdir -p $top "$out/$1"
	tools/dist.sh $top
	cd $top
	PATH=/usr/lib/ccache:$PATH CCACHE_NOHASHDIR=1 "build_$1" "$out/$1"
	rm -rf $top
}

lint() {
	case $1 in
	deb) find "$out/deb" -name '*.deb' ! -name '*-dbgsym_*' -exec lintian --allow-root {} + ;;
	rpm) rpmlint --rpmlintrc redhat/frr.rpmlintrc "$out"/rpm/*.rpm ;;
	esac
}

"$@"
