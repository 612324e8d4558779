import operator
import pickle
import random
from fractions import Fraction

import pytest
from flint import arb, arb_series, ctx

from asrg import InputError
from asrg.costs.enclosure import enclose
from asrg.costs.expression import Exp, Log, Power, derivative, expression_text
from asrg.costs.parser import parse_expression
from asrg.numbers.polynomials import X, constant

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def random_expression(generator, depth):
    """Return a text, and its Taylor series at x = 11/8 as computed by FLINT alone."""
    if depth == 0:
        number = generator.randrange(1, 4)
        return generator.choice(
            [("x", arb_series([1.375, 1])), (str(number), arb_series([number]))]
        )
    text, series = random_expression(generator, depth - 1)
    kind = generator.choice([*OPERATORS, *OPERATORS, "exp", "log", "sqrt", "square", "power"])
    if kind in ("exp", "log", "sqrt"):
        return f"{kind}({text})", getattr(series, kind)()
    if kind == "square":
        return f"({text})^2", series * series
    other_text, other = random_expression(generator, generator.randrange(depth))
    if kind == "power":
        return f"({text})^({other_text})", (series.log() * other).exp()
    return f"({text}){kind}({other_text})", OPERATORS[kind](series, other)


def test_random_expressions_keep_their_value_slope_and_text():
    generator, compared = random.Random(1), 0
    with ctx.workprec(200):
        for _ in range(300):
            try:
                text, series = random_expression(generator, 4)
                expression = parse_expression(text)
            except (ValueError, ZeroDivisionError):
                continue
            assert parse_expression(expression_text(expression)) == expression, text
            assert pickle.loads(pickle.dumps(expression)) == expression
            for tree, expected in (expression, series[0]), (derivative(expression), series[1]):
                value = enclose(tree, arb(1.375))
                assert value.overlaps(expected), text
                compared += value.is_finite() and expected.is_finite()
    assert compared > 400


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("sqrt(x)", Power(X, Fraction(1, 2))),
        ("1/x", Power(X, Fraction(-1))),
        ("e^x", Exp(X)),
        ("ln(x)", Log(X)),
        ("sqrt(9/4) + exp(0) + log(1) - 8^(1/3)", constant(Fraction(1, 2))),
        ("x^2/x + exp(x) - e^x", X),
    ],
)
def test_trees(text, tree):
    assert parse_expression(text) == tree


@pytest.mark.parametrize(
    ("text", "normal"),
    [
        ("x*sqrt(x)", "x^(3/2)"),
        ("sqrt(x^3)", "x^(3/2)"),
        ("2^x", "exp(x*log(2))"),
        ("3/(10 - x)^2", "3/(-x + 10)^2"),
        ("sqrt((x - 1)^2)", "(x^2 - 2*x + 1)^(1/2)"),
        ("sqrt((x - 1)^-2)", "((1/(x - 1))^2)^(1/2)"),
        ("x*(exp(x) + 1) + (1 - x)*(exp(x) + 1) + 1", "exp(x) + 2"),
    ],
)
def test_normal_forms(text, normal):
    assert expression_text(parse_expression(text)) == normal


@pytest.mark.parametrize("text", ["1/(x - x)", "0^-1", "sqrt(-1)", "log(0)", "(-2)^x"])
def test_an_undefined_constant_is_refused(text):
    with pytest.raises(InputError, match=r"zero|negative|not positive"):
        parse_expression(text)
