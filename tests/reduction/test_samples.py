"""Corollaries as format version 1 wrote them. Every later release must accept these files."""

import gzip
import json
from pathlib import Path

import pytest

from certificates import check


@pytest.mark.parametrize(
    ("name", "count", "words"),
    [("repaired-G-fit", 3, "It is fit"), ("paper-G-counterexample", 9, "No subset")],
)
def test_version_1_corollaries_are_accepted(name, count, words):
    path = Path(__file__).with_name("samples") / f"{name}-version-1.json.gz"
    report = check(json.loads(gzip.decompress(path.read_bytes())))
    assert report.count == count
    assert words in report.statement
