# SPDX-License-Identifier: GPL-2.0-or-later
"""What tools/regression.py counts as a regression."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tools"))

from regression import compare, read_results  # noqa: E402


@pytest.mark.parametrize("stock, ours, good", [
    ("passed", "passed", True), ("failed", "failed", True), ("skipped", "skipped", True),
    ("failed", "passed", True), ("passed", "failed", False), ("passed", "skipped", False),
    ("skipped", "failed", False)])
def test_only_a_worse_result_is_a_regression(stock, ours, good):
    assert compare({"a": "passed", "b": stock}, {"a": "passed", "b": ours})[0] == good


def test_a_test_that_never_ran_is_a_regression():
    assert compare({"a": "passed"}, {}) == (False, ["a: passed on stock, absent on ours"])


def test_a_suite_that_is_skipped_on_both_shows_nothing():
    assert not compare({"a": "skipped"}, {"a": "skipped"})[0]


def test_a_failed_teardown_fails_its_test(tmp_path):
    report = tmp_path / "results.xml"
    report.write_text('<s><testcase classname="c" name="a"><error/></testcase>'
                      '<testcase classname="c" name="a"/></s>')
    assert read_results(report) == {"c.a": "failed"}
