# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""The kernel has no SRv6, or no nftables: lacking.c makes it so."""

from pathlib import Path

import pytest
from lib.srpolicy import wire
from lib.srpolicy.namespace import run
from lib.srpolicy.plan import GOLD, SILVER
from lib.srpolicy.poll import expect
from sr_policy_steering.example import EXAMPLE, ROUTES, announce_example

NO_SRV6 = "the kernel refused an SRv6 nexthop: Unknown lwt encapsulation type"
NO_NFTABLES = "the kernel has no nftables: Protocol not supported"


@pytest.fixture
def lacks(net):
    """A file for each thing that the kernel lacks. Without them, the library does nothing."""
    headend = net.headend
    library = str(headend.logdir / "lacking.so")
    run("gcc", "-shared", "-fPIC", "-o", library, str(Path(__file__).with_name("lacking.c")))
    files = {name: headend.logdir / f"no-{name}" for name in ("srv6", "nftables")}
    for file in files.values():
        file.touch()
    headend.zebra.stop()
    headend.zebra.start(LD_PRELOAD=library)
    headend.start()
    yield files
    for file in files.values():
        file.unlink(missing_ok=True)


def expect_refusal(net, preference, words):
    def path():
        paths = net.headend.policy(300)["candidatePaths"]
        return next(path for path in paths if path["preference"] == preference)

    expect(path, {"reason": "kernel-refused", "error": words})
    assert words in net.headend.pathd.command("show sr-te policy color 300 detail")
    assert words in net.headend.pathd.log() and words in net.headend.zebra.log()


def test_each_lack_is_named_and_the_next_path_is_used_until_it_ends(net, lacks, controller):
    announce_example(controller)
    controller.announce(300, wire.preference(20), wire.segment_list(SILVER.sid(3)), distinguisher=2)
    controller.announce(300, wire.preference(10), wire.segment_list(GOLD.label, 16001),
                        distinguisher=3)
    net.probe.expect_classes(ROUTES, {}, default=("gold", GOLD.label, 16001))
    expect_refusal(net, 20, NO_SRV6)

    lacks["srv6"].unlink()
    net.probe.expect_classes(ROUTES, {}, default=("silver", SILVER.sid(3)))
    expect_refusal(net, 70, NO_NFTABLES)

    lacks["nftables"].unlink()
    net.probe.expect_classes(ROUTES, EXAMPLE)
