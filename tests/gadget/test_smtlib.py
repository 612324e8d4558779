import random
from fractions import Fraction
from pathlib import Path

import pytest
import z3

import gadget
from asrg import Edge, Game, InputError, Player, load_game

EXAMPLES = Path(__file__).parents[2] / "examples"
PIECES = [{"upto": 1, "cost": "2x"}, {"cost": "x^2 + 1"}]
CYCLE = [("su", "x"), ("sv", "3"), ("uv", "1/2"), ("vu", "x"), ("ut", "4"), ("vt", "x"), ("ts", 1)]
NAME = 'a")(assert false) ; |é\\'


def loaded(game):
    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=60_000)
    solver.from_string(gadget.to_smt2(game))
    return solver


def pinned(game, flows):
    return z3.And(
        z3.Real(symbol) == z3.RealVal(str(flows[player].get(edge, 0)))
        for player, own in gadget.smt2_symbols(game).items()
        for edge, symbol in own.items()
    )


@pytest.mark.parametrize(
    "game",
    [
        load_game(EXAMPLES / "pigou.json"),
        Game(
            [Edge(k, *ends, f"x + {k}") for k, ends in enumerate(["su", "su", "uv", "vt", "vt"])],
            [Player("p", "s", "t", 3), Player("q", "u", "t", 1)],
        ),
        Game([Edge("a", "s", "t", PIECES), Edge("b", "s", "t", 13)], [Player("p", "s", "t", 3)]),
        Game([Edge(name, *name, cost) for name, cost in CYCLE], [Player("p", "s", "t", 3)]),
        Game(
            [Edge(NAME, NAME, "t", "x"), Edge("b", NAME, "t", "x + 1")],
            [Player(NAME, NAME, "t", 3), Player("idle", NAME, "t", 0), Player("home", "t", "t", 1)],
        ),
    ],
)
def test_z3_finds_the_audited_equilibrium_and_no_other(game):
    flows = gadget.audit(game).equilibria[0].flows
    solver = loaded(game)
    assert solver.check() == z3.sat
    solver.add(z3.Not(pinned(game, flows)))
    assert solver.check() == z3.unsat


@pytest.mark.parametrize(
    ("x", "y", "answer"), [(500, 100, "sat"), (540, 50, "sat"), (520, 75, "unsat")]
)
def test_z3_judges_flows_on_t(x, y, answer):
    game = gadget.builtin_game("paper-T")
    flows = {
        "b": dict.fromkeys(("e1", "e2", "e4", "e5"), x) | {"e6": Fraction("4763.5") - 2 * x},
        "r": dict.fromkeys(("e1", "e3", "e5"), y) | {"e6": Fraction(55552, 23) - y},
    }
    solver = loaded(game)
    solver.add(pinned(game, flows))
    assert str(solver.check()) == answer


def test_names_appear_only_in_ascii_comments():
    text = gadget.to_smt2(Game([Edge(NAME, NAME, "t", "x")], [Player(NAME, NAME, "t", 1)]))
    assert text.isascii()
    assert "false" in text
    assert all("false" not in line.partition(";")[0] for line in text.splitlines())


def test_other_costs_are_refused():
    with pytest.raises(InputError, match="edge 'a': the export"):
        gadget.to_smt2(Game([Edge("a", "s", "t", "exp(x)")], [Player("p", "s", "t", 1)]))


def found_by_z3(game, solver):
    assert solver.check() == z3.sat
    model = solver.model()
    return {
        player: {edge: model.eval(z3.Real(name), True).as_fraction() for edge, name in own.items()}
        for player, own in gadget.smt2_symbols(game).items()
    }


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("kink-single", "1"),
        ("kink-pieces", "9/8"),
        ("own-costs", "1/6"),
        ("allowed-edges", "1/4"),
    ],
)
def test_in_the_wider_model_z3_finds_one_flow_and_verify_accepts_it(name, value):
    game = load_game(EXAMPLES / f"{name}.json")
    flows = found_by_z3(game, solver := loaded(game))
    totals = [sum(own.get(edge.id, 0) for own in flows.values()) for edge in game.edges]
    assert Fraction(value) in [*totals, *(f for own in flows.values() for f in own.values())]
    assert gadget.verify(game, flows)
    solver.add(z3.Not(pinned(game, flows)))
    assert solver.check() == z3.unsat


@pytest.mark.parametrize(("share", "answer"), [("1/4", z3.sat), ("1/5", z3.unsat), (1, z3.unsat)])
def test_z3_judges_flows_on_queues(share, answer):
    game, share = load_game(EXAMPLES / "forwarding.json"), Fraction(share)
    flows = {
        "p": {"q1": 1 - share, "c12": share, "q2": share},
        "q": {"q2": 1 - share, "c21": share, "q1": share},
    }
    assert loaded(game).check(pinned(game, flows)) == answer
    assert bool(gadget.verify(game, flows)) == (answer == z3.sat)


def test_no_model_fills_a_queue():
    game = Game(
        [Edge("a", "s", "t", "1/(1 - x)"), Edge("b", "s", "t", 4)], [Player(0, "s", "t", 2)]
    )
    assert loaded(game).check(z3.Real("f_0_0") != 0.5) == z3.unsat


def test_a_continuum_on_a_kink_is_exported_whole():
    game = load_game(EXAMPLES / "kink-continuum.json")
    solver, share = loaded(game), z3.Real(gadget.smt2_symbols(game)["p"]["a"])
    assert [solver.check(3 * share == k) for k in (1, 2)] == [z3.sat, z3.sat]
    assert solver.check(z3.Or(3 * share < 1, 3 * share > 2)) == z3.unsat


def test_z3s_equilibria_of_random_kinked_games_pass_verify():
    for seed in range(15):
        rng = random.Random(seed)
        costs = ["1", "x", "max(x, 9x - 8)", "max(1, 4x - 3)", "max(0, 7x - 14)"]
        edges = [
            Edge(ends, *ends, rng.choice(costs), {"p_2": rng.choice(costs)})
            for ends in ["su", "sv", "uv", "ut", "vt"]
        ]
        players = [Player("p", "s", "t", 1, count=2), Player("q", "s", "t", 1, edges=["su", "ut"])]
        game = Game(edges, players)
        assert gadget.verify(game, found_by_z3(game, loaded(game))), seed
