# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Byte samples from outside the repository get their verdict from the running daemons."""

import csv
import json
from pathlib import Path

import pytest

from lib.srpolicy import wire
from lib.srpolicy.poll import expect, until

from .rig import LIST

SHARED = Path("/srv/shared")
# Vectors that are withdrawn. Those without a list meet the composite draft's condition 11.
FAULTS = {
    "gobmp-bsid-without-sid": "empty",
    "gobmp-enlp-length-4": "bad-length",
    "gobmp-name-without-reserved-octet": "empty",
    "gobmp-priority-length-1": "bad-length",
    "yabgp-egress-endpoint": "empty",
    "yabgp-enlp": "empty",
    "yabgp-name-129": "empty",
    "yabgp-priority": "empty",
}
KEPT = ("gobmp-unknown-sub-tlv-200",)


def samples(name, read):
    if not (SHARED / name).exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"no {SHARED / name}"))]
    with (SHARED / name).open() as file:
        return [pytest.param(sample, id=title) for title, sample in read(file)]


def cases():
    return samples("wire-cases.tsv", lambda file: [
        (row[0], row) for row in list(csv.reader(file, delimiter="\t"))[1:]])


def vectors(wanted):
    return samples("vectors/vectors.json", lambda file: [
        (vector["name"], vector) for vector in json.load(file) if wanted(vector)])


def check_verdict(rig, value, verdict):
    """A good route comes first, so that a withdrawal shows."""
    rig.sender.announce(300, wire.name("before"), LIST)
    until(lambda: rig.candidates(300) and rig.client.path(300))
    rig.sender.announce(300, value=value)
    rig.settle()

    reflected = rig.client.path(300)
    assert (reflected and reflected.tunnel) == (None if verdict == "withdraw" else value)
    assert [path.get("name") != "before" for path in rig.candidates(300)] == [True] * (
        verdict == "use")
    assert len(rig.errors()["latest"]) == (verdict == "withdraw")


@pytest.mark.parametrize("case", cases())
def test_wire_case_gets_its_verdict(rig, case):
    title, verdict, value = case
    check_verdict(rig, bytes.fromhex(value), verdict)
    if title[0].isdigit() and ":" in title:
        assert f"(condition {title.split(':')[0]})" in rig.errors()["latest"][0]["reasonText"]


@pytest.mark.parametrize("vector", vectors(lambda vector: vector["kind"] == "attribute"))
def test_attribute_vector_gets_its_verdict(rig, vector):
    fault = FAULTS.get(vector["name"])
    check_verdict(rig, bytes.fromhex(vector["hex"]),
                  "withdraw" if fault else "keep" if vector["name"] in KEPT else "use")
    assert [error["reason"] for error in rig.errors()["latest"]] == [fault] * bool(fault)


@pytest.mark.parametrize("vector", vectors(lambda vector: vector["kind"] == "nlri"))
def test_nlri_vector_is_read(rig, vector):
    wanted = vector["expect"]
    rig.sender.announce(0, LIST, endpoint=wanted["endpoint"], nlri=bytes.fromhex(vector["hex"]))
    expect(lambda: rig.paths(wanted["color"], wanted["endpoint"]), [wanted])


@pytest.mark.parametrize("vector", vectors(lambda vector: "nlri" in vector["expect"]))
def test_update_vector_gets_its_verdict(rig, vector):
    wanted = vector["expect"]
    nlri = wanted["nlri"][0]
    rig.sender.send(bytes.fromhex(vector["hex"]))
    rig.settle()

    if "NO_ADVERTISE" not in wanted.get("communities", ()):
        assert not rig.paths(nlri["color"], nlri["endpoint"])
        expect(lambda: rig.errors(f"ipv{2 + 2 * wanted['afi']}")["latest"],
               [nlri | {"reason": "no-target"}])
        return
    expect(lambda: rig.paths(nlri["color"], nlri["endpoint"]), [nlri | {
        "usable": True, "nextHop": wanted["next_hop"], "preference": wanted["preference"],
        "originatorAs": wanted["as_path"][-1],
        "segmentLists": [{}] * len(wanted["segment_lists"])}])
    assert rig.candidates(nlri["color"], nlri["endpoint"])
    assert not rig.client.paths


@pytest.mark.parametrize("vector", vectors(lambda vector: "withdraw" in vector["expect"]))
def test_withdrawal_vector_removes_its_path(rig, vector):
    nlri = vector["expect"]["withdraw"][0]
    rig.sender.announce(nlri["color"], LIST, endpoint=nlri["endpoint"],
                        distinguisher=nlri["distinguisher"])
    until(lambda: rig.candidates(nlri["color"], nlri["endpoint"]))
    rig.sender.send(bytes.fromhex(vector["hex"]))
    expect(lambda: rig.candidates(nlri["color"], nlri["endpoint"]), [])


@pytest.mark.parametrize("vector", vectors(lambda vector: "end_of_rib" in vector["expect"]))
def test_end_of_rib_vector_withdraws_nothing(rig, vector):
    rig.sender.announce(300, LIST)
    rig.sender.send(bytes.fromhex(vector["hex"]))
    rig.settle()
    assert rig.candidates(300)
    assert f"End-of-RIB for IPv6 SR Policy from {rig.sender.address}" in rig.bgpd.log()
