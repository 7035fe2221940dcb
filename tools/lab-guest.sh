#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Process 1 of the QEMU guest: runs the command that lab.py left in the given folder.
work=$1
export PATH=/usr/sbin:/usr/bin HOME=/root USER=root LANG=C.UTF-8

mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr
mkdir /dev/pts /dev/shm
mount -t devpts pts /dev/pts
modprobe -a veth dummy bridge vrf nf_tables mpls_router mpls_iptunnel

# lab.py boots another guest if a processor's timer does not wake it.
for ((cpu = $(nproc) - 1; cpu >= 0; cpu--)); do
	busybox taskset -c $cpu busybox sleep 0.1
done
: >"$work/booted"

if [ -e "$work/terminal" ]; then
	setsid --ctty --wait bash "$work/command" <>/dev/hvc0 >&0 2>&0
	status=$?
else
	# A port opens only once, so the command gets pipes, which /dev/stdout can reopen.
	exec 3< <({ echo >&0 && cat; } <>"$(echo /dev/vport*p1)")
	exec 4> >(cat >"$(echo /dev/vport*p2)")
	stdout=$!
	exec 5> >(exec 4>&- && cat >"$(echo /dev/vport*p3)")
	stderr=$!
	bash "$work/command" <&3 >&4 2>&5 3<&- 4>&- 5>&-
	status=$?
	exec 4>&- 5>&-
	wait $stdout $stderr
fi

echo $status >"$work/status"
sync
busybox poweroff -f
