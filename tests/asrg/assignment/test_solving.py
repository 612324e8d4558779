import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import asrg
import certificates
from asrg import Edge, Game, InputError, Player, UndecidedError
from asrg.assignment.solving import solve_network
from asrg.messages import quietly
from asrg.workers.deadline import Deadline
from tests.asrg.assignment.games import COSTS, grid, random_game

EXAMPLES = Path(__file__).parents[3] / "examples"
PIGOU = [("road", "s", "t", "x"), ("ferry", "s", "t", 1)]
CARS = Player("cars", "s", "t", "1/2", nonatomic=True)
CROWD = Player("crowd", "s", "t", 9, nonatomic=True)
TOLLED = [Edge("road", "s", "t", "x", toll="1/4"), PIGOU[1]]


def certified(game, **options):
    result = asrg.solve(game, **options)
    report = certificates.check(result.certificate, game=game)
    assert Decimal(report.relative_gap) == result.relative_gap
    return result


@pytest.mark.parametrize(
    ("game", "road"),
    [
        (Game(PIGOU, [Player("fleet", "s", "t", "1/2"), CARS]), "3/4"),
        (Game(TOLLED, [Player("a", "s", "t", "1/2", count=2)]), "1/2"),
        (Game(TOLLED, [Player("a", "s", "t", "1/1000", count=1000)]), "750/1001"),
        (Game([("road", "s", "t", "max(x, 9x - 4)"), ("s", "t", 2)], [("s", "t", 1)]), "1/2"),
        (Game([Edge("road", "s", "t", 9, {"p1": "x"}), PIGOU[1]], [("s", "t", 1)] * 2), "1/2"),
        (Game(PIGOU, [Player("a", "s", "t", "1/2", edges=["road"]), ("s", "t", 1)]), "3/4"),
        (Game([("road", "s", "t", "1/(1 - x)"), ("s", "t", 10**5)], [CROWD]), "0.99999"),
    ],
)
def test_the_load_is_the_one_worked_out_on_paper(game, road):
    result = certified(game)
    assert result.converged
    assert abs(Fraction(result.edge_flows["road"]) - Fraction(road)) < 1e-9


@pytest.mark.parametrize("demand", ["1/10", 2])
def test_a_first_flow_that_is_clear_of_a_kink_has_no_regret(demand):
    game = Game(
        [("s", "t", "max(x, 9x - 8)"), ("s", "t", 99)],
        [("s", "t", demand), Player("cars", "s", "t", "0.7", nonatomic=True)],
    )
    assert certified(game).relative_gap < 1e-20


def test_a_toll_is_in_the_costs_but_not_in_the_total():
    result = asrg.solve(Game(TOLLED, [Player("a", "s", "t", "1/2", count=2)]))
    assert (result.costs["a_2"], result.total_cost) == (Decimal("0.4375"), Decimal("0.75"))
    assert result.marginal_costs == {"a_1": 1, "a_2": 1}


@quietly()
def test_no_path_passes_through_a_zone():
    edges = [("st", "s", "t", 5), ("sz", "s", "z", 1), ("zt", "z", "t", 1)]
    fleet = Player("fleet", trips=[("s", "t", 1), ("s", "z", 2), ("z", "t", 4)])
    result = certified(Game(edges, [fleet], zones=["z"]))
    assert result.flows == {"fleet": {"st": 1, "sz": 2, "zt": 4}}


@quietly()
@pytest.mark.parametrize("trip", [("s", "t", 0), ("s", "s", 1)])
def test_a_game_in_which_nobody_moves(trip):
    result = certified(Game([("s", "u", "x"), ("u", "t", "x")], [trip]))
    assert (result.relative_gap, result.total_cost, result.flows) == (0, 0, {"p1": {}})


@pytest.mark.parametrize("scale", ["1e-30", "1e30"])
def test_the_scale_does_not_matter(scale):
    edges = [("s", "u", f"(x/{scale})^3"), ("s", "u", 4), ("u", "t", 0)]
    result = certified(Game(edges, [("s", "t", 3 * Fraction(scale))]))
    assert abs(result.edge_flows["e1"] / Decimal(scale) - 1) < 1e-9


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("seed", range(3))
def test_seeded_games_converge(kind, seed):
    result = asrg.solve(random_game(seed, kind, players=2))
    assert result.converged
    assert result.certificate or kind not in ("gentle", "steep", "kinks")


@pytest.mark.parametrize("name", ["braess-3", "own-costs", "kink-single", "bpr-bridge"])
def test_the_flow_is_an_equilibrium_that_the_audit_lists(name, in_place):
    game = asrg.load_game(EXAMPLES / f"{name}.json")
    flows = certified(game).flows
    distances = [
        max(
            abs(float(known.flow(p, e.id)) - float(flows[p].get(e.id, 0)))
            for p in flows
            for e in game.edges
        )
        for known in asrg.audit(game).equilibria
    ]
    assert min(distances) < 1e-7


def test_a_gap_beyond_floats_is_not_claimed():
    result = certified(asrg.load_game(EXAMPLES / "commute.toml"), gap="1e-25")
    assert not result.converged
    assert 1e-25 < result.relative_gap < 1e-14
    assert "did not converge to the gap 1e-25: the gap stopped falling" in result.notes[0]


def test_past_the_deadline_the_first_flow_comes_back_with_its_gap():
    game, over = grid(4), Deadline.after(5).extended(-10)
    result = solve_network(game, gap=Decimal("1e-10"), digits=9, flows=False, deadline=over)
    assert (result.converged, result.reason, result.flows) == (False, over.reason, None)
    assert 0.1 < Decimal(certificates.check(result.certificate).relative_gap) <= 1


def test_progress_counts_the_zeros_of_the_gap():
    heard = []
    asrg.solve(grid(3), progress=lambda *news: heard.append(news))
    assert heard == sorted(heard)
    assert heard[0] == (0, 10)
    assert heard[-1][0] >= 10


def test_demand_beyond_the_capacities_is_refused():
    edges = [("s", "u", "1/(1 - x)"), ("s", "u", "1/(1 - x)"), ("u", "t", 1)]
    with pytest.raises(InputError, match="capacities cannot carry"):
        asrg.solve(Game(edges, [Player("fleet", trips=[("s", "t", 1), ("s", "u", 1)])]))


def test_numbers_beyond_floats_are_undecided():
    with pytest.raises(UndecidedError, match="too large"):
        asrg.solve(Game([("s", "u", "1e400"), ("u", "t", 1)], [("s", "t", 1)]))


@pytest.mark.parametrize("gap", [0, 1, "tiny", None])
def test_a_bad_gap_is_refused(gap):
    with pytest.raises(InputError, match="gap"):
        asrg.solve(grid(2), gap=gap)


def test_a_small_job_does_not_import_numba():
    code = "import asrg, sys; asrg.solve(asrg.load_game('paper-G')); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "asrg.assignment.search" in run.stdout.split()
    assert "numba" not in run.stdout.split()


def test_the_result_is_json_and_shows_itself():
    result = asrg.solve(Game(PIGOU, [CARS]), digits=3)
    data = json.loads(json.dumps(result.to_dict()))
    assert (data["regret"], data["relative_gap"], data["status"]) == ({"cars": "0"}, "0", "solved")
    assert (data["flows"], data["total_cost"]) == ({"cars": {"road": "0.5"}}, "0.25")
    assert repr(result).startswith("Solution with a relative gap of at most 0; total cost 0.25")
