"""Families of games and their certificates, written by hand."""

import gzip
import json
import re
from fractions import Fraction

import pytest

from certificates import RejectedError
from certificates.core.families.counts import family_of
from certificates.core.families.family_cases import FamilyCase
from tests.certificates.building import SAMPLES, links, step
from tests.certificates.guards import idle_guards

GENTLE, REGULAR, OPEN = step("gentle", weight="2", steepness="3"), step("regular"), step("open")

FERRY = json.loads((SAMPLES / "version-3/ranges.json").read_text())
"""One player on the links x and t, for t from 1/2 to 1. Its steps use four of the rules."""

WINDOW = json.loads(gzip.decompress((SAMPLES / "version-3/ranges-window.json.gz").read_bytes()))
"""Each of four players pays x on its own trunk, or t for a detour over the others' trunks.

With y on the own trunks, the marginal cost there is 3 - y. So y = 0 is an equilibrium up to t = 3,
y = 1 from t = 2 on, and y = 3 - t between: the count is 1, then 3, then 1.
"""


def between(first, last=None, **fields):
    """Return a certificate for t from 0 to 1, as far as `family_of` reads it."""
    header = {"format": "asrg-certificate", "version": 3, "claim": "ranges", "value": "0"}
    return header | {"low": "0", "high": "1", "game": first, "last_game": last or first} | fields


QUEUE = between(links("1/(1 - x)", "2"), capacities={"e0": "1"})


def case_of(certificate, ranges=None, t=None):
    """Return the first case, perhaps narrowed by text like {"f0.0": "1/4 1/2"}, and for t."""
    family = family_of(certificate)
    case = FamilyCase(family, *(map(Fraction, t.split()) if t else (family.low, family.high)))
    if ranges:
        (case,) = case.within({v: tuple(map(Fraction, own.split())) for v, own in ranges.items()})
    return case


def assert_each_guard_rejects(module, forgeries):
    """Forgeries are pairs of a reason and an attempt."""
    for reason, attempt in forgeries:
        with pytest.raises(RejectedError, match=re.escape(reason)):
            attempt()
    assert idle_guards(module, [attempt for _, attempt in forgeries]) == []
