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
    with pytest.raises(InputError, match="not piecewise polynomial"):
        gadget.to_smt2(load_game(EXAMPLES / "queues.json"))
