from fractions import Fraction

import pytest
import sympy
from flint import arb, fmpq_poly

from asrg import Edge, Equilibrium, Game, InputError, Player, Real
from asrg.numbers.reals import at_root, enclosed
from asrg.numbers.roots import real_roots

HALF = Real(Fraction(1, 2))
ROOT = at_root(fmpq_poly([0, 1]), real_roots(fmpq_poly([-2, 0, 1]))[1])
BOXED = enclosed(lambda bits: arb(3))


def equilibrium(*flows):
    return Equilibrium({"<p>": dict(zip("abc", flows, strict=False))}, {"<p>": HALF})


def test_rational_is_known_only_when_it_is_proved():
    kinds = [equilibrium(*own).rational for own in ([HALF], [HALF, ROOT], [BOXED], [BOXED, ROOT])]
    assert kinds == [True, False, None, False]


def test_json_form():
    data = equilibrium(HALF, ROOT).to_dict(digits=4)
    assert data["flows"] == {"<p>": {"a": "0.5000", "b": "1.414"}}
    assert data["exact"]["costs"] == {"<p>": "1/2"}
    assert data["exact"]["flows"]["<p>"]["b"]["minimal_polynomial"] == ["-2", "0", "1"]
    assert equilibrium(BOXED).to_dict()["exact"] is None


def test_other_forms():
    found = equilibrium(HALF)
    assert found.flow("<p>", "c") == 0
    assert found.to_sympy()["flows"] == {"<p>": {"a": sympy.Rational(1, 2)}}
    assert "<th>&lt;p&gt;</th>" in found._repr_html_()


LINKS = Game(
    [Edge(name, "s", "t", "x") for name in ("road", "ferry", 7)],
    [Player("big", "s", "t", 1), Player("small", "s", "t", "1/2")],
)
SHARED = Equilibrium(
    {"big": {"road": HALF, "7": HALF}, "small": {"road": HALF}}, {"big": ROOT, "small": HALF}, LINKS
)


def test_totals():
    data = SHARED.to_dict(digits=3)
    assert data["edge_flows"] == {"road": "1.00", "ferry": "0", "7": "0.500"}
    assert (data["total_cost"], SHARED.total_cost) == ("1.91", ROOT + HALF)


def test_a_mistyped_name_is_no_zero():
    assert (SHARED.flow("big", "ferry"), SHARED.flow("big", 7)) == (0, HALF)
    with pytest.raises(InputError, match=r"^the game has no edge 'raod' \(did you mean 'road'"):
        SHARED.flow("big", "raod")
    for kind in InputError, KeyError:
        with pytest.raises(kind, match=r"no player 'smal' \(did you mean 'small'"):
            SHARED.flow("smal", "road")
