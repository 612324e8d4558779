import random
from fractions import Fraction

import pytest
import sympy

from asrg import InputError
from asrg.costs.cost import as_cost


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("max(x, 3*x - 2)", ["x", 1, "3x - 2"]),
        ("2max(3x - 4; x; 2x - 1)", ["2x", 1, "4x - 2", 3, "6x - 8"]),
        ("max(x, 3x - 2) + max(0, x - 3)^2", ["x", 1, "3x - 2", 3, "x^2 - 3x + 7"]),
        ("max(max(x^2, 2), 9)", [9, 3, "x^2"]),
        ("max(x^2, 2x - 1)", ["x^2"]),
        ("max(0, x - 1, 2x - 2)", [0, 1, "2x - 2"]),
        ("max(1, 1/(2 - x))", [1, 1, "1/(2 - x)"]),
        ("exp(x) + max(0, x - 1)", ["exp(x)", 1, "exp(x) + x - 1"]),
        ("x + abs(x - 1)", [1, 1, "2x - 1"]),
        ([{"upto": 1, "cost": "max(x^2, 2)"}, {"cost": "max(2, x)"}], [2, 1, 2, 2, "x"]),
        (sympy.Max(1, sympy.Symbol("x")) + 1, [2, 1, "x + 1"]),
    ],
)
def test_a_maximum_becomes_pieces(text, pieces):
    ends = [*pieces[1::2], None]
    expected = [{"upto": end, "cost": cost} for cost, end in zip(pieces[::2], ends, strict=True)]
    assert as_cost(text) == as_cost(expected)


def test_random_formulas_keep_their_values():
    draw = random.Random(3)

    def formula(depth):
        if not depth:
            a, b = draw.randint(-4, 4), draw.randint(-9, 9)
            return f"({a}*x + {b})", lambda x: a * x + b
        texts, functions = zip(*(formula(depth - 1) for _ in range(2)), strict=True)
        name, combine = draw.choice([("max", max), ("max", max), ("min", min), ("", sum)])
        text = f"{name}({(', ' if name else ' + ').join(texts)})"
        return text, lambda x: combine(function(x) for function in functions)

    for _ in range(40):
        text, function = formula(3)
        cost = as_cost(text)
        for x in (Fraction(k, 3) for k in range(40)):
            assert cost.value(x) == function(x), text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("max(x^2, 2)", "irrational point, x = about 1.4142136.*change a coefficient"),
        ("max(exp(x), 2)", "list of pieces"),
        ("max(1e99999*x, x^500)", "size limit"),
        ("max(x)", "two terms"),
        ("max(x; 0,5)", "expected ';'"),
        (f"max({', '.join(['x'] * 201)})", "size limit"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        as_cost(text)
