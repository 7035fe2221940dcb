#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs in the Debian 13 root: installs packages and FRR's user.
# Every step can be repeated, so an interrupted run is just run again.
set -euo pipefail

export DEBIAN_FRONTEND=noninteractive INITRD=No

printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d # start no services
chmod +x /usr/sbin/policy-rc.d
echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/unsafe-io

dpkg --configure -a || true # what this cannot finish, the installation below does
apt-get update --error-on=any
apt-get install -y --no-install-recommends --fix-broken
grep -v '^#' tools/packages.txt | xargs apt-get install -y --no-install-recommends
apt-get clean

groupadd -rf frr
groupadd -rf frrvty
id frr >/dev/null 2>&1 || useradd -r -g frr -G frrvty -d /var/lib/frr -s /usr/sbin/nologin frr
usermod -aG frr,frrvty root
mkdir -p /etc/frr /var/lib/frr /var/log/frr
printf '127.0.0.1 localhost lab\n::1 localhost\n' >/etc/hosts

# Each checkout stages its own FRR under /build.
ln -sfn /build/stage/usr/lib/frr /usr/lib/frr
ln -sfn /build/stage/usr/bin/vtysh /usr/bin/vtysh
