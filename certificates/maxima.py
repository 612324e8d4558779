"""Turn a cost written as max(...) of polynomials into pieces, where the crossings are plain."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import combinations, pairwise
from math import isqrt
from typing import Any

from certificates.core.arithmetic.univariate import ONE, Univariate, subtract, value
from certificates.core.model.expressions import parse
from certificates.core.reading import require, written

_MAXIMUM = re.compile(r"\s*max\s*\((.*)\)\s*", re.IGNORECASE | re.DOTALL)
_MOST_TERMS = 30


def in_pieces(cost: Any) -> Any:
    """Return the pieces of a cost like "max(x, 3x - 2)", and any other cost as it is."""
    if not isinstance(cost, str) or not (match := _MAXIMUM.fullmatch(cost)):
        return cost
    texts = match[1].split(",")
    require(2 <= len(texts) <= _MOST_TERMS, f"max must have from 2 to {_MOST_TERMS} terms")
    require(len(texts) == 2 or not re.search("[0-9],[0-9]", cost), "a comma may be a decimal mark")
    require(all(parse(text).bottom == ONE for text in texts), "a term of max is no polynomial")
    terms = {parse(text).top: text for text in texts}
    crossings = {x for p, q in combinations(terms, 2) for x in _roots(subtract(p, q)) if x > 0}
    ends = [Fraction(0), *sorted(crossings)]
    pieces: list[dict[str, str]] = []
    for start, end in pairwise([*ends, ends[-1] + 1]):
        _, leader = max((value(p, (start + end) / 2), text) for p, text in terms.items())
        if pieces and pieces[-1]["cost"] == leader:
            pieces.pop()
        pieces.append({"upto": written(end), "cost": leader})
    del pieces[-1]["upto"]
    return pieces


def _roots(difference: Univariate) -> list[Fraction]:
    """Return rationals among which are all the positive roots of a nonzero polynomial."""
    if min(difference) >= 0 or max(difference) <= 0:
        return []
    while not difference[0]:
        difference = difference[1:]
    if len(difference) == 2:
        return [-difference[0] / difference[1]]
    require(len(difference) == 3, "the terms of max differ by more than a quadratic")
    c, b, a = difference
    if (square := b * b - 4 * a * c) < 0:
        return []
    root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    require(root * root == square, "the terms of max cross at an irrational point")
    return [(-b - root) / (2 * a), (-b + root) / (2 * a)]
