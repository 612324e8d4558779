"""The search against routes that share nothing with it."""

import random
from fractions import Fraction
from types import SimpleNamespace

import networkx
import numpy
import pytest
import z3
from scipy.optimize import least_squares, minimize

import solver
from gadget import audit, smt2_symbols, to_smt2
from solver import solve
from tests.gadget import piecewise_affine
from tests.gadget.answers import audited, links, named
from tests.gadget.random_games import AFFINE, CURVED, FLAT, STEEP, random_game


def table_of(game, equilibrium):
    return numpy.array(
        [[float(equilibrium.flow(p.id, e.id)) for e in game.edges] for p in game.players]
    )


def paths_of(game):
    """Return each simple path's player, and the matrix of paths by edges."""
    graph = networkx.MultiDiGraph([(e.source, e.target, k) for k, e in enumerate(game.edges)])
    found = [
        (i, [key for *_, key in path])
        for i, player in enumerate(game.players)
        for path in networkx.all_simple_edge_paths(graph, player.source, player.target)
    ]
    owners = numpy.array([[i == j for j, _ in found] for i in range(len(game.players))], float)
    return owners, numpy.array(
        [[k in path for k in range(len(game.edges))] for _, path in found], float
    )


def numerical_equilibria(game, starts):
    """Yield the flows at which Fischer's function of the path flows vanishes."""
    owners, paths = paths_of(game)
    demands = numpy.array([float(player.demand) for player in game.players])

    def residual(z):
        amounts, least = z[: len(paths)], z[len(paths) :]
        flows = (owners * amounts) @ paths
        loads = [Fraction(max(x, 0.0)) for x in flows.sum(axis=0)]
        value, slope = numpy.array(
            [
                (float(e.cost.value(x)), float(e.cost.slope(x)))
                for e, x in zip(game.edges, loads, strict=True)
            ]
        ).T
        excess = ((owners.T @ (value + flows * slope)) * paths).sum(axis=1) - least @ owners
        return [*(amounts + excess - numpy.hypot(amounts, excess)), *(owners @ amounts - demands)]

    for start in starts:
        fit = least_squares(residual, [*start, *0 * demands], method="lm", max_nfev=1500)
        if fit.cost < 1e-18:
            yield (owners * fit.x[: len(paths)]) @ paths


@pytest.mark.parametrize("seed", range(20))
def test_parallel_links_agree_with_the_solver(seed):
    draw = random.Random(seed)
    costs = draw.choices([*AFFINE, *CURVED, *STEEP], k=draw.randint(2, 5)) + ["2"] * (seed % 2)
    game = links(costs, *(Fraction(draw.randint(1, 30), 10) for _ in range(draw.randint(1, 4))))
    (found,) = audit(game).equilibria
    solved = solver.solve(game).to_dict()["flows"]
    for player in game.players:
        for edge in game.edges:
            theirs = Fraction(solved[player.id].get(edge.id, 0))
            assert abs(found.flow(player.id, edge.id) - theirs) < 1e-25


@pytest.mark.parametrize("seed", range(20))
def test_affine_costs_agree_with_the_convex_potential(seed):
    game = random_game(seed, AFFINE, nodes=5, edges=9)
    owners, paths = paths_of(game)
    slope = numpy.array([float(edge.cost.slope(0)) for edge in game.edges])
    base = numpy.array([float(edge.cost.value(0)) for edge in game.edges])
    demands = [float(player.demand) for player in game.players]

    def potential(amounts):
        flows = (owners * amounts) @ paths
        return slope @ (flows.sum(axis=0) ** 2 + (flows**2).sum(axis=0)) / 2 + base @ flows.sum(
            axis=0
        )

    best = minimize(
        potential,
        numpy.ones(len(paths)),
        method="SLSQP",
        bounds=[(0, None)] * len(paths),
        constraints={"type": "eq", "fun": lambda amounts: owners @ amounts - demands},
        tol=1e-13,
    )
    (found,) = audit(game).equilibria
    assert found.rational
    assert numpy.allclose(table_of(game, found), (owners * best.x) @ paths, atol=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_z3_finds_another_equilibrium_exactly_when_there_are_infinitely_many(seed):
    game = random_game(seed, ["x", "x + 1", "0", "1", "1", "2*x"], nodes=3, edges=5, players=2)
    if not networkx.is_directed_acyclic_graph(
        networkx.DiGraph((e.source, e.target) for e in game.edges)
    ):
        game = links(
            [edge.cost for edge in game.edges], 1, 2
        )  # Z3 may send flow round a free cycle.
    result = audit(game)
    same = z3.And(
        z3.Real(symbol) == z3.RealVal(str(result.equilibria[0].flow(player, edge).to_fraction()))
        for player, own in smt2_symbols(game).items()
        for edge, symbol in own.items()
    )
    peer = z3.Solver()
    peer.from_string(to_smt2(game))
    assert peer.check(same) == z3.sat
    assert peer.check(z3.Not(same)) == (z3.sat if result.status == "infinite" else z3.unsat)


def test_many_starts_find_nothing_that_the_audit_lacks():
    draw, compared = numpy.random.default_rng(0), 0
    for seed in range(40):
        game = random_game(seed, [*AFFINE, *CURVED, *FLAT], edges=6, players=2)
        result = audit(game)
        assert result.status != "undecided"
        if result.status == "complete":
            listed = [table_of(game, equilibrium) for equilibrium in result.equilibria]
            for flows in numerical_equilibria(game, draw.random((3, len(paths_of(game)[1])))):
                assert any(numpy.allclose(flows, known, atol=0.02) for known in listed)
                compared += 1
    assert compared > 50


def test_many_starts_find_the_equilibria_of_t_and_no_other():
    game, draw = named("paper-T"), numpy.random.default_rng(0)
    listed = [table_of(game, equilibrium) for equilibrium in audited("paper-T").equilibria]
    starts = draw.random((25, 8)) * [600, 600, 600, 4000, 200, 200, 200, 2400]
    nearest = [
        [numpy.allclose(flows, known, atol=1e-3) for known in listed].index(True)
        for flows in numerical_equilibria(game, starts)
    ]
    assert len(set(nearest)) >= 2


@pytest.mark.parametrize("seed", range(40))
def test_kinks_own_costs_and_allowed_edges_agree_with_z3(seed):
    game, costs = piecewise_affine.random_game(seed)
    assert piecewise_affine.disagreement(game, costs, audit(game)) is None


def test_the_comparison_with_z3_can_fail():
    game, costs = piecewise_affine.random_game(0)
    result = audit(game)
    for wrong in (), result.equilibria * 2:
        claim = SimpleNamespace(status="complete", equilibria=wrong)
        assert piecewise_affine.disagreement(game, costs, claim)


@pytest.mark.parametrize("seed", range(6))
def test_queues_on_parallel_links_agree_with_the_solver(seed):
    draw = random.Random(seed).randint
    costs = [f"{draw(1, 3)}/({draw(4, 7)} - x)^{draw(1, 2)}" for _ in range(3)]
    game = links(costs, draw(1, 5), draw(1, 4), f"{draw(1, 9)}/4")
    (found,), solution = audit(game).equilibria, solve(game, digits=25)
    for edge, total in found.edge_flows.items():
        assert abs(total - Fraction(solution.edge_flows[edge])) < Fraction(1, 10**22)
