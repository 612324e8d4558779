import json
from fractions import Fraction

import pytest
from flint import fmpq

from asrg import Edge, Game, InputError, Player, audit, check
from gadget.coq.exporting import export
from gadget.equilibria.curves import find_curve
from gadget.kkt.splitting import split
from tests.gadget.answers import links

KINK = "max(x, 5*x - 4)"


def with_own_costs(*pairs):
    """Return parallel links, each with a cost for player p and another for q."""
    edges = [Edge(f"e{k}", "s", "t", p, {"q": q}) for k, (p, q) in enumerate(pairs)]
    return Game(edges, [Player("p", "s", "t", 1), Player("q", "s", "t", "3/2")])


TRADE = with_own_costs((KINK, KINK), ("x^4 + 2", "x^3 + 2"), ("x^3 + 2", "x^2 / 2 + 2"))


@pytest.fixture(scope="module")
def trade():
    return audit(TRADE)


def test_players_trade_flow_on_a_kink_between_curved_costs(trade):
    assert (trade.status, trade.curve, trade.count) == ("infinite", True, None)
    assert (str(trade), trade.to_dict()["curve"]) == ("infinite: a whole curve of equilibria", True)
    on_kink = [[float(each.flows[p]["e0"]) for p in "pq"] for each in trade.equilibria]
    assert [sum(own) for own in on_kink] == pytest.approx([1, 1], abs=1e-15)
    assert abs(on_kink[0][0] - on_kink[1][0]) > 1e-3
    assert not any(each.stable for each in trade.equilibria)


def test_the_certificate_lists_both_equilibria(trade):
    listed = [each["flows"] for each in check(trade.certificate, game=TRADE).equilibria]
    assert listed == [each["flows"] for each in trade.to_dict()["equilibria"]]


def test_further_digits_are_computed_on_demand(trade):
    flows = trade.equilibria[0].flows
    x, y = ([Fraction(flows[p][e].decimal(90)) for p in "pq"] for e in ("e1", "e2"))
    miss = sum(x) ** 4 + 4 * x[0] * sum(x) ** 3 - sum(y) ** 3 - 3 * y[0] * sum(y) ** 2
    assert abs(miss) < Fraction(1, 10**85)


def test_coq_refuses_a_curve(trade):
    with pytest.raises(InputError, match="infinitely many"):
        export(json.loads(trade.certificate))


@pytest.mark.parametrize(
    "costs",
    [
        [("1", "x^4"), ("1", "x^3 + x")],
        [("1", "x^4"), ("1", "99"), ("2", "x^3 + 2")],
        [("1", "x^12 / 1000000 + x"), ("1", "x^2 / 1000 + x")],
    ],
    ids=["both links shared", "one link left to the first", "wild numbers"],
)
def test_one_player_moves_among_constant_costs_and_another_follows(costs):
    result = audit(with_own_costs(*costs))
    assert (result.status, result.curve) == ("infinite", True)
    assert len({float(each.flows["p"].get("e0", 0)) for each in result.equilibria}) == 2


def test_a_straight_curve_is_given_as_a_segment():
    result = audit(with_own_costs(("1", "1"), ("1", "x + 3")))
    assert (result.status, result.curve) == ("infinite", False)
    assert "segment" in check(result.certificate).statement


def test_a_kink_at_the_end_of_its_slopes_gives_no_curve():
    # Each player's marginal cost on the kink is at least 3/2, and no more than that elsewhere.
    (part,) = split(links([KINK, "3/2"], 1, 2)).parts
    flows = {(0, 0): fmpq(1, 2), (0, 1): fmpq(1, 2), (1, 0): fmpq(1, 2), (1, 1): fmpq(3, 2)}
    assert find_curve(part, flows) is None


def test_a_player_without_the_kink_follows_two_who_trade_on_it():
    edges = [
        Edge("e0", "s", "t", KINK, {"r": "x^3 + 3/2"}),
        Edge("e1", "s", "t", "x^4 + 2", {"q": "x^3 + 2"}),
        Edge("e2", "s", "t", "x^3 + 2", {"q": "x^2 / 2 + 2"}),
    ]
    result = audit(Game(edges, [Player(name, "s", "t", "3/4") for name in "pqr"]))
    assert (result.status, result.curve) == ("infinite", True)
    on_kink = [[float(each.flows[p]["e0"]) for p in "pqr"] for each in result.equilibria]
    assert [sum(own) for own in on_kink] == pytest.approx([1, 1], abs=1e-15)
    assert on_kink[0][2] != on_kink[1][2]
