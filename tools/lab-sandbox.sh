#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Process 1 of the lab's namespaces: when the command ends, all that it started ends too.
set -e

for folder in /run /tmp /dev/shm /etc/frr /var/lib/frr /var/log/frr /var/tmp/frr; do
	mount --mkdir -t tmpfs tmp $folder
done
install -d -o frr -g frr -m 755 /run/frr /var/lib/frr /var/log/frr
install -d -o frr -g frrvty -m 775 /etc/frr
install -o frr -g frrvty -m 644 /dev/null /etc/frr/vtysh.conf
hostname lab
ip link set lo up

# FRR's topotest library tunes machine-wide settings, which on the host's kernel are not ours.
if ! grep -q '^root / 9p' /proc/mounts; then
	for folder in /proc/sys/{kernel,fs,vm}; do
		mount --bind -o ro "$folder" "$folder"
	done
fi

# For vtysh, which starts often. A test gives each daemon options of its own.
export ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0:malloc_context_size=0:quarantine_size_mb=1

trap : INT
# Under nohup, FRR's topotest library would wait 30 s for each router that it hangs up on.
env --default-signal=HUP "$@" || exit
