# SPDX-License-Identifier: GPL-2.0-or-later
# Copyright (C) 2026  The contributors to frr-srpolicy
"""Commands made at random from the syntax that a daemon's "list" prints."""

import re

TOKEN = re.compile(r"!?\[|[]<>{}|]|[^][\s<>{}|!]+")
RANGE = re.compile(r"\((\d+)-(\d+)\)")
CLOSERS = {"<": ">", "{": "}", "[": "]", "![": "]"}
VALUES = {"A.B.C.D": "127.0.0.7", "A.B.C.D/M": "241.0.0.0/16", "X:X::X:X": "::1",
          "X:X::X:X/M": "fd00:7::/48", "BITPATTERN": "0x7", "BANDWIDTH": "7", "METRIC": "7"}
# Every other word in capitals.
NAME = "OTHER"
# The range of an index or a preference, whose one value makes commands meet.
KEY = "(0-4294967295)"


def _word(token, chance):
    token = token.split("$")[0].removesuffix("...")
    if bounds := RANGE.fullmatch(token):
        number = 77 if token == KEY else chance.choice([16, 77])
        return str(max(int(bounds[1]), min(number, int(bounds[2]))))
    return VALUES.get(token, NAME if token.isupper() else token)


def _choices(tokens, chance):
    """One expansion of each alternative, up to the bracket that ends them."""
    choices = [[]]
    for token in tokens:
        if token in CLOSERS.values():
            break
        if token == "|":
            choices.append([])
        elif token in CLOSERS:
            inner = _choices(tokens, chance)
            count = {"{": chance.randint(1, len(inner)), "[": chance.randint(0, 1)}.get(token, 1)
            choices[-1] += [word for choice in chance.sample(inner, count) for word in choice]
        elif not token.startswith("$"):
            choices[-1].append(_word(token, chance))
    return choices


def samples(syntax, chance, tries=20):
    """Its different forms without "no"."""
    forms = (" ".join(_choices(iter(TOKEN.findall(syntax.removeprefix("[no] "))), chance)[0])
             for _ in range(tries))
    return [form for form in dict.fromkeys(forms) if not form.startswith("no ")]
