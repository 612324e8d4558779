"""The audit with `optimum`, against formulas and against SciPy."""

import json
from fractions import Fraction

import networkx
import numpy
import pytest
from scipy.optimize import minimize

import certificates
from asrg import Edge, Game, Player, UndecidedError, load_game
from asrg.workers.deadline import NEVER
from gadget import audit
from gadget.kkt.splitting import split
from gadget.optimum.entries import entries
from gadget.proofs.certificate import PartProof, certificate_text, with_fields
from gadget.search.scheduling import Campaign
from tests.gadget.answers import EXAMPLES, links, named, report_of
from tests.gadget.optimum.problems import KINKED, with_own_costs
from tests.gadget.random_games import AFFINE, CURVED, FLAT, random_game


def exact(result):
    own = result.optimum
    return own.social_optimum.exact, own.price_of_anarchy.exact, own.price_of_stability.exact


@pytest.mark.parametrize("n", [1, 2, 3, 10, 1000])
def test_pigou_with_equal_players(n):
    ratio = Fraction(n * n + n + 1, (n + 1) ** 2) * Fraction(4, 3)
    result = audit(links(["x", "1"], *[Fraction(1, n)] * n), optimum=True)
    assert exact(result) == (Fraction(3, 4), ratio, ratio)


def test_the_three_equilibria_of_t_cost_differently():
    result = audit(named("paper-T"), optimum=True)
    best, middle, worst = sorted(each.total_cost for each in result.equilibria)
    least, anarchy, stability = exact(result)
    assert best < middle < worst
    assert (best, worst) == (least * stability, least * anarchy)
    assert report_of(result).optimum == result.optimum


def test_braess_from_a_road_network(tmp_path):
    rows = [("1 3", "0.00000001 1000000000"), ("1 4", "50 0.02"), ("3 2", "50 0.02")]
    rows += [("3 4", "10 0.1"), ("4 2", "0.00000001 1000000000")]
    head = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 5\n"
    body = "".join(f"{ends} 1 1 {cost} 1 0 0 1 ;\n" for ends, cost in rows)
    (net := tmp_path / "net.tntp").write_text(f"{head}<END OF METADATA>\n{body}")
    (trips := tmp_path / "trips.tntp").write_text("<END OF METADATA>\nOrigin 1\n2 : 6.0;\n")
    result = audit(load_game(net, players=trips), optimum=True)
    assert exact(result) == (Fraction("498.00000006"), 1, 1)


def test_worst_and_best_go_copy_by_copy():
    one, copies = named("kinked-T"), range(1, 41)
    edges = [
        Edge(f"{e.id}_{k}", f"{e.source}{k}", f"{e.target}{k}", f"{k}*({text['cost']})")
        for k in copies
        for e, text in zip(one.edges, _edges_as_written("kinked-T"), strict=True)
    ]
    players = [
        Player(f"{p.id}{k}", f"s{k}", f"t{k}", p.demand) for k in copies for p in one.players
    ]
    result = audit(Game(edges, players), optimum=True)
    least, anarchy, stability = exact(result)
    assert (result.count, least) == (3**40, proved(one).exact * sum(copies))
    paid = [float(ratio * least / sum(copies)) for ratio in (anarchy, stability)]
    assert paid == pytest.approx([5650704.324, 5634556.870], abs=1e-3)


def _edges_as_written(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())["edges"]


def test_copies_of_one_part_that_others_cross_differently():
    edges = [Edge("a", 1, 2, "x + 1"), Edge("b", 1, 2, "3"), Edge("c", 3, 4, "x")]
    edges += [Edge("d", 3, 4, "3"), Edge("e", 4, 5, "x")]
    players = [Player("p", 1, 2, 1), Player("q", 3, 5, 1), Player("r", 3, 4, 1, edges=["c"])]
    game = Game(edges, players)
    assert len(split(game).parts) == 1
    least = 2 + Fraction(15, 4) + 1
    assert exact(audit(game, optimum=True)) == (least, *[7 / least] * 2)


@pytest.mark.parametrize(
    ("name", "least", "ratio"),
    [("forwarding", 2, "9/8"), ("own-costs", 13, "53/52"), ("allowed-edges", 2, "17/16")],
)
def test_the_wider_model(name, least, ratio):
    assert exact(audit(named(name), optimum=True)) == (least, Fraction(ratio), Fraction(ratio))


def test_an_irrational_optimum_has_thirty_digits():
    data = audit(links(["x^2", "1"], "1/2", "1/2"), optimum=True).to_dict()
    assert data["social_optimum"] == "0.615099820540249490327234146332"  # 1 - 2/√27
    assert (len(data["price_of_anarchy"]), data["optimum_reason"]) == (31, None)


def test_an_optimum_of_zero_has_no_ratio():
    data = audit(links(["0", "x + 1"], 1), optimum=True).to_dict()
    assert (data["social_optimum"], data["price_of_anarchy"]) == ("0", None)
    assert data["optimum_reason"] == "the social optimum is 0, so there is no ratio to it"


def test_a_game_without_a_choice():
    assert exact(audit(links(["x + 1"], 2), optimum=True)) == (6, 1, 1)


def test_a_continuum_bounds_the_two_prices():
    result = audit(named("kink-continuum"), optimum=True)
    assert (result.status, exact(result)) == ("infinite", (3, None, 1))
    assert result.optimum.price_of_anarchy == certificates.Bounds(1, None)


@pytest.mark.parametrize("finds_one", [False, True])
def test_an_undecided_audit_keeps_the_optimum(monkeypatch, finds_one):
    run = Campaign.run

    def stop(campaign, pool):
        if finds_one:
            run(campaign, pool)
        raise UndecidedError("stopped")

    monkeypatch.setattr(Campaign, "run", stop)
    found = audit(named("pigou"), optimum=True).optimum
    assert found.social_optimum.exact == Fraction(3, 4)
    assert found.price_of_anarchy == (
        certificates.Bounds(Fraction(28, 27), None) if finds_one else None
    )


def test_without_time_the_reason_is_given():
    data = audit(named("pigou"), optimum=True, time_limit=1e-9).to_dict()
    assert (data["status"], data["social_optimum"]) == ("undecided", None)
    assert "time limit" in data["optimum_reason"]


def test_it_is_left_out_unless_asked_for():
    result = audit(named("pigou"))
    assert (result.optimum, "optimum" in result.certificate) == (None, False)


def proved(game):
    """Return the checker's bounds on the optimum, without the search for equilibria."""
    pieces = split(game)
    bare = certificate_text(pieces, [PartProof() for _ in pieces.parts], "partial")
    text = with_fields(bare, {"optimum": entries(pieces, NEVER)})
    return certificates.check(text).optimum.social_optimum


def by_scipy(game, starts):
    graph = networkx.MultiDiGraph([(e.source, e.target, e.id, {}) for e in game.edges])
    paths = [
        (p, {edge for *_, edge in path})
        for p in game.players
        for path in networkx.all_simple_edge_paths(graph, p.source, p.target)
    ]
    owns = numpy.array([[p is owner for owner, _ in paths] for p in game.players], dtype=float)
    demands = numpy.array([float(p.demand) for p in game.players])

    def total(amounts):
        paid = 0.0
        for edge in game.edges:
            on = [(p, f) for (p, path), f in zip(paths, amounts, strict=True) if edge.id in path]
            x = Fraction(max(0.0, sum(f for _, f in on)))
            paid += sum(f * float(edge.cost_for(p.id).value(x)) for p, f in on)
        return paid

    rule = {"type": "eq", "fun": lambda f: owns @ f - demands, "jac": lambda _: owns}
    found = []
    for shares in numpy.random.default_rng(0).random((starts, len(paths))) ** 3:
        start = shares * ((demands / (owns @ shares)) @ owns)
        limits = [(0, None)] * len(paths)
        flow = minimize(total, start, method="SLSQP", bounds=limits, constraints=rule, tol=1e-11).x
        found.append(total(flow * ((demands / (owns @ flow)) @ owns)))
    return min(found)


@pytest.mark.parametrize("seed", range(20))
def test_common_costs_agree_with_scipy(seed):
    game = random_game(seed, (*AFFINE, *CURVED, *FLAT, *KINKED))
    least, theirs = proved(game), by_scipy(game, 1)
    assert float(least.decimal()) == pytest.approx(theirs, rel=1e-5, abs=1e-6)
    assert least.low <= theirs + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_own_costs_agree_with_scipy(monkeypatch, in_place, seed):
    monkeypatch.setattr("gadget.optimum.boxes._MOST_SPLITS", 15)
    game = with_own_costs(seed)
    least, theirs = proved(game), by_scipy(game, 5)
    assert float(least.high) == pytest.approx(theirs, rel=1e-6)
    assert 0.9 * theirs <= least.low <= theirs + 1e-9
