# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Whatever a PCE sends, pathd lives, and takes a path whole or not at all."""

import random
from contextlib import closing
from struct import pack

import pytest
from lib.srpolicy.pce import CONFIG, ERROR, INITIATE, REPLY, UPDATE, Pce, pcep_object, request, tlv
from lib.srpolicy.plan import CONTROL, ENDPOINT, ENDPOINT_V4
from lib.srpolicy.poll import expect
from lib.srpolicy.wire import packed

UNKNOWN_REQUEST = (8, 0)


@pytest.fixture
def pce(network, pcc):
    with closing(Pce(network.controller, CONTROL.ipv4(2))) as pce:
        pcc.traffic_eng(CONFIG)
        pce.accept()
        yield pce


def errors(pce):
    """The (type, value) of each error so far. That for an unasked reply marks their end."""
    pce.send(REPLY, pcep_object(2, pack("!II", 0, 9999)))
    found = []
    while (error := tuple(pce.wait_for(ERROR)[-2:])) != UNKNOWN_REQUEST:
        found.append(error)
    return found


def lsp(identifier=0, tlvs=tlv(17, b"one")):
    return pcep_object(32, pack("!I", identifier << 12 | 9) + tlvs)


def label(value):
    return pack("!BBHI", 36, 8, 0x009, value << 12)


def route(*hops):
    return pcep_object(7, b"".join(hops))


ENDS = pcep_object(4, packed(CONTROL.ipv4(1)) + packed(ENDPOINT_V4))
ENDS_V6 = pcep_object(4, packed(CONTROL.ipv6(1)) + packed(ENDPOINT), 2)
ONE_HOP = route(label(16001))
REFUSED = {
    "no-endpoints": (INITIATE, lsp(), ONE_HOP),
    "empty-name": (INITIATE, lsp(0, tlv(17, b"")), ENDS, ONE_HOP),
    "no-sid": (INITIATE, lsp(), ENDS, route(pack("!BBH", 36, 8, 0x1005) + packed(ENDPOINT_V4))),
    "unknown-hop": (INITIATE, lsp(), ENDS, route(label(16001), pack("!BBH", 99, 4, 0))),
    "prefix-hop": (INITIATE, lsp(), ENDS, route(label(16001), bytes([1, 8, 10, 0, 0, 1, 32, 0]))),
    "two-paths": (INITIATE, lsp(), ENDS, ONE_HOP, request(2), lsp(), ENDS, ONE_HOP),
    "unknown-path": (UPDATE, lsp(77), ONE_HOP),
}


def test_a_path_that_cannot_be_taken_whole_gets_an_error(pcc, pce):
    for name, (kind, *objects) in REFUSED.items():
        pce.send(kind, request(1) + b"".join(objects))
        assert errors(pce), name
    assert pcc.policies() == []


def test_a_long_path_keeps_all_its_labels(pcc, pce):
    labels = range(16001, 16013)
    pce.initiate("long", 5, ENDPOINT_V4, labels)
    expect(lambda: [str(value) in str(pcc.policies()) for value in labels], [True] * len(labels))


def test_random_objects_in_well_framed_messages_end_no_daemon(pcc, pce):
    chance = random.Random(1)

    def hop():
        flags, kind = chance.choice([9, 9, 9, 1, 5, 8, 13]), chance.randrange(8)
        return chance.choice([label(16001), pack("!BBHI", 36, 48, kind << 12 | flags, 16001 << 12)
                              + chance.randbytes(40)])

    def tlvs():
        kinds = [4, 16, 17, 17, 18, 21, 28, 34, 61, 99, 65505, 65533]
        return b"".join(tlv(chance.choice(kinds), chance.randbytes(chance.choice([0, 3, 16, 256])))
                        for _ in range(chance.randrange(3)))

    def other():
        kind, size = chance.choice([(1, 4), (3, 4), (5, 4), (6, 8), (9, 16), (12, 4), (21, 4),
                                    (32, 4), (33, 8), (34, 8), (36, 4)])
        body = bytes(chance.choice([0, 1, 2, 30, 255]) for _ in range(size))
        return pcep_object(kind, body, chance.choice([1, 1, 1, 5, 15]))

    known = pce.initiate("known", 5, ENDPOINT_V4, [16001])
    for turn in range(1, 401):
        kind = chance.choice([INITIATE, INITIATE, UPDATE])
        identifier = chance.choice([0, 0, 0, 77] if kind == INITIATE else [0, 77, known, known])
        color = pcep_object(34, pack("!III", 9, 0x10004, chance.randrange(50)))
        pce.send(kind, b"".join([
            request(1, chance.random() < 0.1),
            lsp(identifier, tlv(17, b"x") * chance.randrange(2) + tlvs()),
            route(*(hop() for _ in range(chance.randrange(4)))),
            chance.choice([ENDS, ENDS, ENDS_V6, b""]), color,
            *(other() for _ in range(chance.randrange(3)))]))
        if turn % 25 == 0:
            errors(pce)
    assert pcc.pathd.log().isascii()
    assert pcc.policies() and "Initiate" in pcc.pathd.command("show sr-te pcep counters")
