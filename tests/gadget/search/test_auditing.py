import json
from fractions import Fraction

import pytest

import certificates
import solver
from asrg import Edge, Game, InputError, Player
from asrg.files.documents import game_to_dict
from asrg.numbers.reals import total
from gadget import audit, smt2_symbols, states, to_smt2, verify
from tests.gadget.answers import audited, bridge, links, named, network, report_of, rules_of, t_with
from tests.gadget.random_games import pieces

FLOWS = {
    "paper-T": ("b", "e1", ["500.0000000", "527.4059840", "540.0000000"]),
    "paper-T-printed": ("r", "e3", ["99.999582855744", "71.772857746550", "49.999174917065"]),
    "repaired-G": ("b", "e7", ["500.0000000", "527.4059840", "540.0000000"]),
    "lopsided-T": ("b", "e1", ["500.584173199610", "530.838527003767", "542.462372490464"]),
    "single-T": ("b", "e1", ["537.310468269019"]),
    "quadratic-bridge": ("p1", "e3", ["0.347277831703313"]),
    "steep-links": ("p2", "l2", ["20.182302"]),
}


@pytest.mark.parametrize("name", FLOWS)
def test_reference_flows(name):
    player, edge, values = FLOWS[name]
    result = audited(name)
    assert (result.status, result.count) == ("complete", len(values))
    for equilibrium, value in zip(result.equilibria, values, strict=True):
        last_place = Fraction(1, 10 ** len(value.partition(".")[2]))
        assert abs(equilibrium.flow(player, edge) - Fraction(value)) < last_place


@pytest.mark.parametrize(
    ("name", "count"),
    [("T-twice", 9), ("braess-3", 1), ("pigou", 1), ("bpr-bridge", 1), ("two-stages", 1)],
)
def test_the_checker_reads_the_same_equilibria_from_the_certificate(name, count):
    result = audited(name)
    report = certificates.check(json.loads(result.certificate), game=game_to_dict(named(name)))
    assert (result.count, report.count, report.assumptions) == (count, count, ())
    for ours, theirs in zip(result.to_dict()["equilibria"], report.equilibria, strict=True):
        assert [ours[key] == theirs[key] for key in ("flows", "costs", "rational")] == [True] * 3


def test_exact_values_and_degrees():
    flows = [equilibrium.flow("b", "e1") for equilibrium in audited("lopsided-T").equilibria]
    assert [len(flow.minimal_polynomial()) - 1 for flow in flows] == [1, 8, 3]
    (quintic,) = audited("quadratic-bridge").equilibria
    assert len(quintic.flow("p0", "e1").minimal_polynomial()) - 1 == 5
    (braess,) = audited("braess-3").equilibria
    assert total(braess.flow(player, "d") for player in braess.flows) == Fraction(6, 13)
    assert audited("pigou").equilibria[0].flow("a", "road") == Fraction(1, 3)


def test_an_enclosed_equilibrium_refines_to_any_digits():
    (found,) = audited("bpr-bridge").equilibria
    assert found.rational is None
    flows = found.to_dict(digits=400)["flows"]
    assert verify(named("bpr-bridge"), flows, tolerance="1e-395").equilibrium
    outflow = Fraction(flows["p0"]["e1"]) + Fraction(flows["p0"]["e2"])
    assert abs(outflow - 30) < Fraction(1, 10**396)


def test_two_equilibria_very_close_together_and_just_past_them():
    inside = audit(t_with("2399.49804482349430038154"))
    _, second, third = (equilibrium.flow("b", "e1") for equilibrium in inside.equilibria[::-1])
    assert inside.count == 3
    assert 0 < second - third < 2e-20
    assert audit(t_with("2399.49804482349430038153")).count == 1


def test_players_with_one_path_are_not_skipped():
    result = audit(network("su ut", ["x", "x^2"], 1, 2, 0))
    assert (result.count, report_of(result).count) == (1, 1)
    assert result.equilibria[0].costs == {"p0": 12, "p1": 24, "p2": 0}


@pytest.mark.parametrize(
    ("game", "flow"),
    [
        (links(["x", "x + 2"], 1), 1),  # The unused link ties.
        (links(["x", "x + 2 - 1e-40"], 1), 1 - Fraction(1, 4 * 10**40)),
        (links(["x^2", "0"], 1, 2, 3), 0),
        (links(["x", "1", "1"], "1/2"), Fraction(1, 2)),  # Tied constants that nobody needs.
        (links(["x", "1", "1 + 1e-30"], 2), Fraction(1, 2)),
        (links([pieces(1, "0", "(x - 1)^2")] * 2, 2), 1),  # Flat, but with no room to move.
        (
            links(["x", "x"], "0.1000000000000000000000000000000000001"),
            Fraction(10**36 + 1, 2 * 10**37),
        ),
        (bridge(["x^8", "x^8", "x^2", "x^8", "x^8"], 2, 1), 1),
        (
            network("su ut st uv vu", ["x", "x", "2*x", "0", "0"], 2),
            1,
        ),  # A free cycle, off all paths.
    ],
)
def test_ties_keep_their_one_equilibrium(game, flow):
    result = audit(game)
    assert result.count == 1
    assert result.equilibria[0].flow("p0", "e0") == flow


def test_a_tie_at_an_irrational_point_of_a_system_of_high_degree():
    game = network("su sv uv ut vt st", ["x", "x", "x", "x^4 + 1", "x^4 + 1", "x"], "1/2", 1, 3)
    result = audit(game)
    assert (result.count, result.equilibria[0].rational) == (1, False)


def test_steep_costs_are_closed_without_a_split():
    result = audit(bridge(["x^9 + 1", "2*x + 6", "x/2 + 1", "3*x + 5", "x^8 + x"], 2, "3/2"))
    assert (result.count, result.equilibria[0].rational) == (1, None)
    assert "gap" in rules_of(result)
    assert "sign" not in rules_of(result)


def test_huge_and_tiny_data():
    game = named("quadratic-bridge")
    scaled = Game(
        [Edge(e.id, e.source, e.target, e.cost.scaled("1e400")) for e in game.edges], game.players
    )
    assert audit(scaled).equilibria[0].flows == audited("quadratic-bridge").equilibria[0].flows
    assert audit(links(["1e12*x", "x^2/1e12 + 1", "x + 1e-9"], "1e10", "1e-10", 1)).count == 1


def test_a_cost_that_is_no_polynomial_is_pointed_to_solve():
    with pytest.raises(InputError, match=r"edge 'e1'.*asrg solve"):
        audit(links(["x", "exp(x)"], 1))


def test_many_copies_are_counted_and_the_first_hundred_listed():
    game = named("paper-T")
    edges = [
        Edge(f"{e.id}/{k}", f"{e.source}{k}", f"{e.target}{k}", e.cost.scaled(k))
        for k in range(1, 51)
        for e in game.edges
    ]
    players = [
        Player(f"{p.id}{k}", f"s{k}", f"t{k}", p.demand) for k in range(1, 51) for p in game.players
    ]
    result = audit(Game(edges, players))
    assert (result.count, len(result.equilibria)) == (3**50, 100)
    assert "3^50" in str(result)
    costs = result.equilibria[0].costs
    assert costs["b7"] == 7 * costs["b1"]


@pytest.mark.parametrize("function", [audit, states, to_smt2, smt2_symbols, solver.solve])
def test_a_name_is_no_game(function):
    with pytest.raises(InputError, match="expected a Game"):
        function("paper-T")
