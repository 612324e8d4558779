from dataclasses import replace
from fractions import Fraction

import pytest

from asrg import solve
from certificates import check
from gadget.equilibria.first_guess import rough_equilibria
from gadget.equilibria.locating import settle
from gadget.gap.confining import confine
from gadget.kkt.splitting import split
from gadget.proofs.certificate import PartProof, certificate_text, product_of_proofs
from tests.gadget.answers import audited, links, named


def confined(game):
    pieces = split(game)
    (part,) = pieces.parts
    proofs = [PartProof([confine(*settle(part, *next(rough_equilibria(part))))])]
    assert check(certificate_text(pieces, proofs, "partial")).status == "partial"
    return next(product_of_proofs(pieces, proofs).equilibria())


@pytest.mark.parametrize(
    "name", ["quadratic-bridge", "braess-3", "pigou", "forwarding", "kink-single"]
)
def test_the_bounds_hold_the_exact_equilibrium(name):
    ours, (exact,) = confined(named(name)), audited(name).equilibria
    assert {p: set(own) for p, own in ours.flows.items()} == {
        p: set(own) for p, own in exact.flows.items()
    }
    for player, own in exact.flows.items():
        for edge, flow in own.items():
            low, high = ours.flow(player, edge).enclosure(200)
            assert low <= flow <= high < low + Fraction(1, 10**42)


def test_more_digits_than_the_certificate_has():
    game = links(["x^5 + 1", "x^3 + x", "1/(3 - x)"], 2, 1)
    flow, solution = confined(game).flow("p0", "e1"), solve(game, digits=90)
    assert abs(Fraction(flow.decimal(80)) - Fraction(solution.flows["p0"]["e1"])) < Fraction(
        1, 10**79
    )


def test_a_flow_that_is_no_equilibrium_is_not_confined():
    (part,) = split(links(["x", "x + 1"], 3)).parts
    support, centre = settle(part, *next(rough_equilibria(part)))
    (other,) = split(links(["x", "x + 1", "1"], 3)).parts
    assert confine(support, centre)
    assert confine(replace(support, part=other), centre) is None
