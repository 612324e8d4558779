import pytest

from gadget.equilibria.locating import settle
from gadget.equilibria.path_moves import guesses_by_path_moves
from gadget.equilibria.supports import totals_of
from gadget.kkt.conditions import flow, linear_equations
from gadget.kkt.splitting import split
from tests.gadget.answers import bridge, links


@pytest.mark.parametrize(
    ("game", "edge", "total"),
    [
        (links(["x^4", "1/(3 - x)"], 100, 1), 1, 2.99993),
        (links(["2000000000*x^2", "0", "3 + x"], "2e-8", 3, 30000), 1, 30003),
        (links(["max(x, 5*x - 4)", "2"], 3), 0, 1),
        (bridge(["x", "1", "0", "1", "x"], "1/4"), 2, 0.25),
    ],
)
def test_each_guess_is_a_flow_and_one_leads_to_the_equilibrium(game, edge, total):
    (part,) = split(game).parts
    guesses = list(guesses_by_path_moves(part))
    for flows, _ in guesses:
        named = {flow(pair): f for pair, f in flows.items()}
        for name, equation in linear_equations(part, part.pairs).items():
            value = sum(c * named.get(m[0], 0) if m else c for m, c in equation.items())
            assert name.startswith("total") or not value
    support, centre = next(filter(None, (settle(part, *guess) for guess in guesses)))
    assert round(float(totals_of(part, support.flows_in_use(centre))[edge]), 5) == total
