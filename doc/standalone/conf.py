# SPDX-License-Identifier: GPL-2.0-or-later
"""Lets Sphinx check our pages without the rest of FRR's manual."""

from pygments.lexers.special import TextLexer

project = "SR Policy for FRR"
root_doc = "standalone/index"
highlight_language = "none"


def setup(app):
    app.add_object_type("clicmd", "clicmd")
    app.add_lexer("frr", TextLexer)
