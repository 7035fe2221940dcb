# SPDX-License-Identifier: GPL-2.0-or-later
"""What "./dev lab" promises to scripts."""

import re
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
ANOTHER_BOOT = re.compile(rb"^lab: the guest did not boot within .*\n", re.MULTILINE)
SCRIPT = """
    cat; echo to stderr >/dev/stderr
    test "$(id -u)" = 0 -a -x dev -a -n "$(hostname)"
    touch /run/a /tmp/a /etc/frr/a /var/lib/frr/a
    ip netns add one
    ip -n one link add name blue up type vrf table 1
    ip -n one route add 2001:db8::/32 encap seg6 mode encap segs 2001:db8::1 dev blue
    ip -n one route add 192.0.2.0/24 encap mpls 16 dev blue
    nft add table inet a
    ip netns exec one /usr/lib/frr/zebra -d -N one 2>/dev/null
    vtysh -N one -c 'show vrf' 2>/dev/null | grep -q blue
    /usr/lib/frr/frr-reload.py --help >/dev/null
    exit 42
"""


def test_a_command_has_its_streams_its_status_and_a_kernel_with_srv6():
    data = bytes(range(256)) * 1000
    done = subprocess.run([CHECKOUT / "tools/lab.py", "--", "sh", "-ec", SCRIPT], cwd=CHECKOUT,
                          input=data, capture_output=True)
    assert (ANOTHER_BOOT.sub(b"", done.stderr), done.returncode) == (b"to stderr\n", 42)
    assert done.stdout == data
