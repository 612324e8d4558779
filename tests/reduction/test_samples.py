"""Corollaries as each format version wrote them. Every later release must accept these files."""

import gzip
import json
from pathlib import Path

import pytest

from certificates import check


@pytest.mark.parametrize(
    ("name", "count", "words"),
    [
        ("repaired-G-fit-version-1", 3, "It is fit"),
        ("paper-G-counterexample-version-1", 9, "No subset"),
        ("decision-yes-version-2", None, "has an equilibrium in which"),
        ("decision-no-version-2", 243, "has no equilibrium in which"),
    ],
)
def test_a_corollary_of_each_version_is_accepted(name, count, words):
    path = Path(__file__).with_name("samples") / f"{name}.json.gz"
    report = check(json.loads(gzip.decompress(path.read_bytes())), listed=0)
    assert report.count == count
    assert words in report.statement
