import pytest
import sympy

from asrg import InputError
from asrg.costs.cost import as_cost

x = sympy.Symbol("x", positive=True)


@pytest.mark.parametrize(
    ("symbolic", "written"),
    [
        (0.02 * x + 670, "x/50 + 670"),
        (sympy.Poly(x**2 / 3), "x^2/3"),
        (x**1.5, "x^1.5"),
        (x / (10 - x), "x/(10 - x)"),
        (2**x, "2^x"),
        (sympy.E * sympy.log(x + 1), "e*log(x + 1)"),
        (sympy.Integer(3), 3),
        (
            sympy.Piecewise((2 * x, x <= 1), (x**2 + 1, True)),
            [{"upto": 1, "cost": "2x"}, {"cost": "x^2 + 1"}],
        ),
    ],
)
def test_a_sympy_expression_means_what_its_text_means(symbolic, written):
    assert as_cost(symbolic) == as_cost(written)


@pytest.mark.parametrize(
    ("symbolic", "cause"),
    [
        (sympy.Symbol("y"), "'y' is unknown"),
        (sympy.sin(x), "sin cannot"),
        (sympy.pi * x, "Pi cannot"),
        (sympy.Piecewise((x, x >= 1), (1, True)), "x <= a number"),
    ],
)
def test_refusals(symbolic, cause):
    with pytest.raises(InputError, match=cause):
        as_cost(symbolic)
