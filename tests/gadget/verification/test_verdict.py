import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import pytest
from flint import arb

import gadget
from asrg import Edge, Game, InputError, Player, UndecidedError, load_game, to_networkx
from asrg.files.flows import flow_from_dict
from asrg.numbers.printed import from_exact_form
from asrg.numbers.reals import enclosed
from asrg.workers.deadline import Deadline

EXAMPLES = Path(__file__).parents[3] / "examples"
T = gadget.builtin_game("paper-T")


def links(*costs, demands=(1,)):
    edges = [Edge(f"e{k}", "s", "t", cost) for k, cost in enumerate(costs, 1)]
    return Game(edges, [Player(f"p{k}", "s", "t", d) for k, d in enumerate(demands, 1)])


def on_t(x, y, direct_b, direct_r):
    return {
        "b": dict.fromkeys(("e1", "e2", "e4", "e5"), x) | {"e6": direct_b},
        "r": dict.fromkeys(("e1", "e3", "e5"), y) | {"e6": direct_r},
    }


def exactly_on_t(x, y):
    return on_t(x, y, Fraction("4763.5") - 2 * x, Fraction(55552, 23) - y)


def paid(game, flows, player):
    loads = {e.id: sum(own.get(e.id, 0) for own in flows.values()) for e in game.edges}
    return sum(flows[player].get(e.id, 0) * e.cost.value(loads[e.id]) for e in game.edges)


def moved(flows, player, path, better, amount):
    own = dict(flows[player])
    for edges, change in (path, -amount), (better, amount):
        for edge in edges:
            own[edge] = own.get(edge, 0) + change
    return flows | {player: own}


@pytest.mark.parametrize(("x", "y"), [(500, 100), (540, 50)])
def test_the_rational_equilibria_of_t_pass_exactly(x, y):
    result = gadget.verify(T, exactly_on_t(x, y))
    assert (result.equilibrium, result.approximate, result.move) == (True, False, None)


@pytest.mark.parametrize("error", [Fraction(1, 10**14), Fraction(1, 10**400), Fraction(-7)])
def test_a_flow_that_is_slightly_off_fails_with_a_true_gain(error):
    flows = exactly_on_t(500 + error, 100)
    result = gadget.verify(T, flows)
    move = result.move
    after = moved(flows, result.player, move.path, move.better_path, move.amount)
    assert result.equilibrium is False
    assert move.gain == paid(T, flows, result.player) - paid(T, after, result.player)
    assert 0 < move.gain <= move.gain_at_most


@pytest.mark.parametrize(
    "row",
    [
        ("500", "100", "3763.5", "2315.30"),
        ("540", "50", "3683.5", "2365.30"),
        ("527.41", "71.77", "3708.69", "2343.54"),
    ],
)
def test_the_rounded_table_passes_with_a_tolerance_only(row):
    assert gadget.verify(T, on_t(*row)).equilibrium is False
    result = gadget.verify(T, on_t(*row), tolerance=0.01)
    assert result.equilibrium is True
    assert result.approximate
    assert "approximate" in str(result)


def test_a_tolerance_does_not_excuse_a_wrong_flow():
    result = gadget.verify(T, exactly_on_t(Fraction(501), 100), tolerance=0.01)
    assert result.equilibrium is False
    assert result.move.gain > 0
    assert result.move.gain_at_most is None


def test_thirty_digits_of_an_irrational_equilibrium_pass_within_their_rounding():
    game = load_game(EXAMPLES / "quadratic-bridge.json")
    (equilibrium,) = gadget.audit(game).equilibria
    flows = equilibrium.to_dict()["flows"]
    assert gadget.verify(game, flows, tolerance="1e-29").approximate
    assert not gadget.verify(game, flows, tolerance="1e-40")


@pytest.mark.parametrize("name", ["quadratic-bridge", "first"])
def test_an_algebraic_equilibrium_passes_exactly_from_python_and_from_its_file(name):
    game = load_game(EXAMPLES / f"{name}.json")
    (equilibrium,) = gadget.audit(game).equilibria
    assert equilibrium.rational is False
    for flows in equilibrium, flow_from_dict(equilibrium.to_dict(digits=5)):
        result = gadget.verify(game, flows)
        assert (result.equilibrium, result.approximate) == (True, False)


@pytest.mark.parametrize("shift", [Fraction(1, 10), Fraction(1, 10**100)])
def test_an_algebraic_flow_that_is_off_by_however_little_fails(shift):
    third = from_exact_form({"minimal_polynomial": [-1, 0, 3], "interval": [0, 1]})
    game = links("x^2", "1")
    assert gadget.verify(game, {"p1": {"e1": third, "e2": 1 - third}})
    for second in 1 - third - shift, 1 - third:
        result = gadget.verify(game, {"p1": {"e1": third + shift, "e2": second}})
        assert (result.equilibrium, result.tolerance) == (False, 0)


def test_a_flow_without_an_exact_form_passes_approximately_and_says_why():
    def near_a_half(bits):
        return arb(1) / 2 + arb(0, arb(2) ** -bits)

    half = enclosed(near_a_half)
    result = gadget.verify(links("x", "x"), {"p1": {"e1": half, "e2": half}})
    assert result.approximate
    assert 0 < result.tolerance < 1e-30
    assert "no exact form" in result.reason
    assert gadget.verify(links("x", "2x"), {"p1": {"e1": half, "e2": half}}).equilibrium is False


def test_an_irrational_flow_on_a_queue_is_decided_exactly():
    # The marginal cost of 1/(1 - x) is 1/(1 - x)^2, which is 2 at 1 - 1/sqrt(2).
    rest = from_exact_form({"minimal_polynomial": [-1, 0, 2], "interval": [0, 1]})
    result = gadget.verify(links("1/(1 - x)", "2"), {"p1": {"e1": 1 - rest, "e2": rest}})
    assert (result.equilibrium, result.approximate) == (True, False)


def test_an_equilibrium_record_is_accepted():
    game = load_game(EXAMPLES / "braess-3.json")
    assert gadget.verify(game, gadget.audit(game).equilibria[0])


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        ({"p2": {}}, "no player 'p2'"),
        ({"p1": {"e11": 1}}, "no edge 'e11' \\(did you mean 'e1'"),
        ({"p1": {"e1": "one"}}, "player 'p1', edge 'e1'"),
        ([1], "a key for each player"),
    ],
)
def test_bad_input_is_refused(flows, message):
    with pytest.raises(InputError, match=message):
        gadget.verify(links("x", "x"), flows)


def test_a_negative_tolerance_is_refused():
    with pytest.raises(InputError, match="tolerance: -1 is negative"):
        gadget.verify(links("x"), {}, tolerance=-1)


def test_a_tie_on_an_unused_path_an_idle_player_and_a_single_path():
    assert gadget.verify(links("x", "2", demands=(1, 0)), {"p1": {"e1": 1}})
    assert gadget.verify(links("x"), {"p1": {"e1": 1}})
    assert gadget.verify(links("x"), {}).reason.startswith("player 'p1' sends 1 less")


def test_the_last_player_is_tested_too():
    game = links("x", "x + 1/2", demands=(1, 1))
    flows = {"p1": {"e1": "3/8", "e2": "5/8"}, "p2": {"e1": 1}}
    assert gadget.verify(game, flows).player == "p2"


@pytest.mark.parametrize(
    ("costs", "flow", "verdict"),
    [
        (("1/(2 - x)", "1/(2 - x)"), ("1/2", "1/2"), True),
        (("exp(x)", "exp(x)"), ("1/2", "1/2"), True),
        (("x^1.5", "x^1.5"), ("1/2", "1/2"), True),
        (("exp(x)", "6"), (1, 0), True),
        (("exp(x)", "5"), (1, 0), False),
        (("exp(x)", "exp(x)"), ("0.5000000000000001", "0.4999999999999999"), False),
        (("1/(1 - x)", "1/(3 - x)"), (1, 0), False),
        (("x + log(6)", "x + log(2) + log(3)"), ("1/2", "1/2"), None),
    ],
)
def test_other_costs_are_decided_where_balls_can(costs, flow, verdict):
    result = gadget.verify(links(*costs), {"p1": dict(zip(("e1", "e2"), flow, strict=True))})
    assert result.equilibrium is verdict
    if verdict is None:
        with pytest.raises(UndecidedError):
            bool(result)


def test_a_tolerance_may_reach_past_a_capacity():
    game = links("1/(1 - x)", "1/(1 - x)", demands=("1.99",))
    assert gadget.verify(game, {"p1": {"e1": 1, "e2": "0.99"}}, tolerance="0.01").approximate


def random_case(seed):
    rng = random.Random(seed)
    ends = [(0, 1), (1, 3), *((rng.randrange(4), rng.randrange(4)) for _ in range(7))]
    costs = ["0", "1", "2", "x", "x + 1", "x^2"]
    game = Game(
        [Edge(f"e{k}", *pair, rng.choice(costs)) for k, pair in enumerate(ends)],
        [Player(name, 0, 3, rng.randrange(3)) for name in "ab"],
    )
    walks = networkx.all_simple_edge_paths(to_networkx(game), "0", "3")
    paths = [[edge for *_, edge in walk] for walk in walks]
    flows, used = {"a": {}, "b": {}}, {}
    for player in game.players:
        used[player.id] = rng.choices(paths, k=2)
        for path in used[player.id]:
            flows = moved(flows, player.id, (), path, player.demand / 2)
    return game, flows, paths, used


@pytest.mark.filterwarnings("ignore:no player can use")
def test_random_flows_agree_with_trying_every_small_deviation():
    verdicts = set()
    for seed in range(150):
        game, flows, paths, used = random_case(seed)
        gains = {
            (p.id, amount): max(
                paid(game, flows, p.id) - paid(game, moved(flows, p.id, old, new, amount), p.id)
                for old in used[p.id]
                for new in paths
            )
            for p in game.players
            for amount in (p.demand / 10**6, p.demand / 2)
        }
        result = gadget.verify(game, flows)
        verdicts.add(result.equilibrium)
        assert result.equilibrium is (max(gains.values()) == 0), seed
        if not result:
            best = max(gain for (player, _), gain in gains.items() if player == result.player)
            assert result.move.gain > 0, seed
            assert best <= result.move.gain_at_most, seed
        else:
            blurred = {
                p: {e: f + Fraction((-1) ** k, 100) for k, (e, f) in enumerate(own.items())}
                for p, own in flows.items()
            }
            assert gadget.verify(game, blurred, tolerance="0.01").approximate, seed
    assert verdicts == {True, False}


PIGOU = [("road", "s", "t", "x"), ("ferry", "s", "t", 1)]


def test_selfish_drivers_heed_the_cost_and_not_the_marginal_cost():
    game = Game(PIGOU, [Player("cars", "s", "t", 1, nonatomic=True)])
    assert gadget.verify(game, {"cars": {"road": 1}}).regret == {"cars": 0}
    result = gadget.verify(game, {"cars": {"road": "1/2", "ferry": "1/2"}})
    move = result.move
    assert (move.path, move.better_path) == (("ferry",), ("road",))
    assert move.gain == move.amount * (1 - (Fraction(1, 2) + move.amount))


def test_players_pay_the_tolls():
    edges = [Edge("road", "s", "t", "x", toll="1/2"), PIGOU[1]]
    game = Game(edges, [Player("cars", "s", "t", 1, nonatomic=True)])
    assert gadget.verify(game, {"cars": {"road": "1/2", "ferry": "1/2"}})
    assert gadget.verify(game, {"cars": {"road": 1}}).relative_gap == Decimal("0.334")


@pytest.mark.filterwarnings("ignore:no player can use")
@pytest.mark.parametrize("trips", [[("s", "t", 1)], [("s", "t", 1), ("z", "t", 0)]])
def test_no_path_passes_through_a_zone(trips):
    edges = [("a", "s", "z", 0), ("b", "z", "t", 0), ("c", "s", "t", 1)]
    game = Game(edges, [Player("p", trips=trips)], zones=["z"])
    assert gadget.verify(game, {"p": {"c": 1}})
    assert not gadget.verify(game, {"p": {"a": 1, "b": 1}})


def test_totals_serve_for_one_player_and_may_name_an_edge_by_its_ends():
    one = Game(PIGOU, [Player("p", "s", "t", 1)])
    assert not gadget.verify(one, {"road": 0.5, "s->t#2": 0.5, "closed": 0}).approximate
    assert gadget.verify(one, {"road": 0.5 + 1e-13, "ferry": 0.5}).approximate
    with pytest.raises(InputError, match="given twice, by its id and by its ends"):
        gadget.verify(one, {"road": 0.5, "s->t": 0.5})
    with pytest.raises(InputError, match=r"the game has 2 players.*--fleets 0"):
        gadget.verify(links("x", demands=(1, 1)), {"e1": 2})


def test_the_time_limit_leaves_a_flow_undecided():
    result = gadget.verify(T, exactly_on_t(500, 100), time_limit=Deadline(1, 0))
    assert (result.equilibrium, result.reason) == (None, "the time limit of 1 s was reached")
