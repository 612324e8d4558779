from fractions import Fraction
from pathlib import Path

import pytest
import z3

from asrg import Edge, Game, Player, audit, check, load_game, trunk_game
from tests.gadget.fleets.fleet_games import QUARTIC, findings, fleet_game, grid_with_fleets

EXAMPLES = Path(__file__).parents[3] / "examples"
CLOSE = Fraction(1, 10**25)


def is_close(first, second):
    low, high = (first - second).enclosure(200)
    return -CLOSE < low <= high < CLOSE


def conditions(game):
    """Return Z3 with the conditions for each trip of an acyclic affine game, and the edge flows."""
    solver, trips = z3.Solver(), [(p, trip) for p in game.players for trip in p.trips]
    parts = [{e: z3.Real(f"{n} {e.id}") for e in game.edges} for n in range(len(trips))]
    flows = {
        (player.id, e.id): z3.Sum(
            [own[e] for (p, _), own in zip(trips, parts, strict=True) if p is player]
        )
        for player in game.players
        for e in game.edges
    }
    nodes = {node for e in game.edges for node in (e.source, e.target)}
    for n, ((player, (source, target, demand)), own) in enumerate(zip(trips, parts, strict=True)):
        level = {v: z3.Real(f"{n} at {v}") for v in nodes}
        for v in nodes:
            net = z3.Sum([f * ((e.source == v) - (e.target == v)) for e, f in own.items()])
            solver.add(net == demand * ((v == source) - (v == target)))
        for e, f in own.items():
            if e.source in game.zones and e.source != source:
                solver.add(f == 0)
                continue
            height = e.cost.value(Fraction(0))
            felt = z3.Sum([flows[p.id, e.id] for p in game.players])
            felt += 0 if player.nonatomic else flows[player.id, e.id]
            slack = (e.cost.value(Fraction(1)) - height) * felt + height + e.toll
            slack += level[e.source] - level[e.target]
            solver.add(f >= 0, slack >= 0, z3.Or(f == 0, slack == 0))
    return solver, flows


@pytest.mark.parametrize("seed", range(24))
def test_affine_fleets_agree_with_z3(seed):
    found, (solver, flows) = findings(game := fleet_game(seed)), conditions(game)
    listed = [
        z3.And([flow == each.flow(*pair).to_fraction() for pair, flow in flows.items()])
        for each in found.equilibria
    ]
    assert listed
    assert all(solver.check(each) == z3.sat for each in listed)
    assert (solver.check(z3.Not(listed[0])) == z3.unsat) == (found.claim == "complete")


@pytest.mark.parametrize("seed", range(12))
def test_single_trips_agree_with_the_search(seed):
    game = fleet_game(seed, QUARTIC, most_trips=1, acyclic=False)
    found, searched = findings(game, optimum=True), audit(game, optimum=True)
    assert found.claim in (searched.status, "same-costs")
    for each in searched.equilibria:
        assert all(is_close(found.costs[p], cost) for p, cost in each.costs.items())
    ours, theirs = found.optimum.social_optimum, searched.optimum.social_optimum
    assert ours.low <= theirs.high
    assert theirs.low <= ours.high < ours.low + CLOSE


@pytest.mark.parametrize("fleets", [0, 1, 5])
def test_bpr_costs_are_settled_with_up_to_five_fleets(fleets):
    result = audit(game := grid_with_fleets(fleets), optimum=True)
    assert (result.status, result.count, result.same_costs) == ("complete", 1, True)
    assert len(result.total_cost.decimal(25)) == 26
    report = check(result.certificate, game=game, digits=25)
    assert (report.count, report.total_cost) == (1, result.total_cost.decimal(25))
    assert report.optimum.price_of_anarchy.decimal(20) == result.optimum.price_of_anarchy.decimal(
        20
    )


def test_six_fleets_are_undecided_but_get_a_flow():
    result = audit(grid_with_fleets(6))
    assert (result.status, result.same_costs, result.certificate) == ("undecided", False, None)
    assert "too steep" in result.reason
    assert check(result.approximate.certificate).status == "approximate"
    assert result.approximate.relative_gap <= 1e-10


@pytest.mark.parametrize(("players", "degree"), [(6, 4), (4, 5), (3, 6), (2, 8)])
def test_a_game_with_several_equilibria_is_never_settled(players, degree):
    assert "too steep" in findings(trunk_game(players, degree))


@pytest.mark.parametrize(
    ("name", "total", "anarchy"),
    [("one-fleet", Fraction(3, 4), 1), ("free-connectors", Fraction(7, 9), Fraction(28, 27))],
)
def test_ties_among_constant_costs_leave_the_costs_settled(name, total, anarchy):
    result = audit(load_game(EXAMPLES / f"{name}.json"), optimum=True)
    assert (result.status, result.same_costs, result.total_cost) == ("infinite", True, total)
    assert len(result.equilibria) == 2
    assert (
        result.optimum.price_of_anarchy.exact == result.optimum.price_of_stability.exact == anarchy
    )
    assert check(result.certificate).to_dict()["same_costs"] is True


LINKS = [Edge("a", "s", "t", "x^2"), Edge("b", "s", "t", 2)]
CONNECTORS = [Edge("c", "z", "s", 0), Edge("d", "z", "s", 0)]


def test_two_free_paths_prove_a_segment_beside_irrational_flows():
    result = audit(Game(LINKS + CONNECTORS, [Player("f", trips=[("s", "t", 3), ("z", "s", 1)])]))
    assert (result.status, result.same_costs, result.equilibria) == ("infinite", True, ())
    assert float(result.approximate.edge_flows["a"]) == pytest.approx((2 / 3) ** 0.5)


def test_the_costs_are_settled_even_where_the_count_is_not():
    result = audit(Game(LINKS + CONNECTORS, [Player("f", trips=[("s", "t", 3), ("z", "t", 1)])]))
    assert (result.status, result.same_costs) == ("undecided", True)
    assert float(result.costs["f"]) == pytest.approx(8 - 4 / 3 * (2 / 3) ** 0.5)
    assert check(result.certificate).status == "same-costs"


def test_a_toll_on_a_tie_leaves_the_total_cost_open():
    tied = [Edge("c", "z", "s", 1), Edge("d", "z", "s", 0, toll=1)]
    game = Game(LINKS + tied, [Player("f", trips=[("s", "t", 3), ("z", "s", 1)])])
    result = audit(game, optimum=True)
    assert (result.same_costs, result.total_cost) == (True, None)
    assert "may differ in the tolls that they pay" in result.optimum.reason


def test_selfish_drivers_alone_may_meet_queues_and_kinks():
    edges = [
        Edge("a", "s", "t", "1/(2 - x)"),
        Edge("b", "s", "t", "max(x, 3*x - 1)"),
        ("u", "s", "x"),
    ]
    drivers = Player("cars", trips=[("s", "t", 1), ("u", "t", 1)], nonatomic=True)
    (only,) = audit(Game(edges, [drivers])).equilibria
    assert float(only.flow("cars", "b")) == pytest.approx((1 + 13**0.5) / 6)
