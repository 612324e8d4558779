import random
from fractions import Fraction
from itertools import permutations, product
from math import prod

from certificates.core.families.determinants import Term, sign_of_determinants


def determinant(terms, factors):
    def entry(i, j):
        return sum(t.column[i] * t.row[j] * f for t, f in zip(terms, factors, strict=True))

    return sum(
        (b - a) * (c - a) * (c - b) // 2 * prod(map(entry, range(3), (a, b, c)))
        for a, b, c in permutations(range(3))
    )


def test_a_sign_that_is_shown_holds_at_every_corner():
    draw, signs = random.Random(0), []

    def term():
        column, row = ([draw.randint(-1, 1) for _ in range(3)] for _ in "cr")
        low = Fraction(draw.randint(-9, 9))
        return Term(column, row, (low, low + draw.choice([0, 1, 5])))

    for _ in range(100):
        terms = [term() for _ in range(5)]
        signs.append(sign := sign_of_determinants(3, terms))
        corners = product(*({*map(int, own.factor)} for own in terms))
        assert not sign or all(sign * determinant(terms, corner) > 0 for corner in corners)
    assert min(map(signs.count, (-1, 0, 1))) > 10


def test_a_determinant_that_only_touches_zero_has_no_sign():
    assert sign_of_determinants(1, [Term([1], [1], (Fraction(0), Fraction(1)))]) == 0
    assert sign_of_determinants(1, [Term([1], [1], (Fraction(1, 10), Fraction(1)))]) == 1
