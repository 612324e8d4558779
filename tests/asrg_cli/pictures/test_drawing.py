import os
import subprocess
import sys
from fractions import Fraction
from itertools import combinations

import matplotlib
import pytest

import gadget
import reduction
import solver
from asrg import Edge, Game, InputError, Player, Real, UndecidedError, load_game
from asrg_cli import pictures
from asrg_cli.pictures.networks.layout import layout
from tests.asrg_cli.pictures.looking import texts


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_the_bytes_depend_on_the_result_alone(folder, kind, start):
    result = solver.solve(load_game("servers.csv"))
    pictures.save(pictures.draw(result), f"a.{kind}")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 20}):
        pictures.save(pictures.draw(result), f"b.{kind}")
        assert matplotlib.rcParams["font.size"] == 20
    assert (folder / f"a.{kind}").read_bytes() == (folder / f"b.{kind}").read_bytes()
    assert (folder / f"a.{kind}").read_bytes().startswith(start)


@pytest.mark.filterwarnings(
    "error::UserWarning", "ignore:no installed font", "ignore::DeprecationWarning"
)
@pytest.mark.parametrize("compute", [gadget.audit, solver.solve])
def test_names_are_not_mathtext(awkward, compute):
    figure = pictures.draw(compute(load_game("awkward.json")))
    pictures.save(figure, "a.png")
    assert "$\\frac{" in texts(figure)
    assert any(text.startswith("_β--ø") for text in texts(figure))


@pytest.mark.filterwarnings("ignore:no player can use")
def test_a_network_with_cycles_loops_and_parallel_edges():
    ends = ["su", "su", "sv", "uv", "vu", "ut", "vt", "ts", "tt", "xy"]
    game = Game(
        [Edge(k, *pair, "x + 1") for k, pair in enumerate(ends)], [Player("a", "s", "t", 2)]
    )
    plan = layout(game.edges, ["s"])
    spots = [*plan.nodes.values(), *(p for route in plan.routes.values() for p in route[1:-1])]
    assert all(a[0] != b[0] or abs(a[1] - b[1]) > 0.99 for a, b in combinations(spots, 2))
    assert plan.routes["7"][0] == plan.nodes["t"]
    assert "Exactly 1 equilibrium" in texts(pictures.draw(gadget.audit(game)))


def test_an_undecided_network_says_so():
    result = gadget.audit(gadget.builtin_game("paper-T"), time_limit=1e-6)
    assert any(text.startswith("Undecided") for text in texts(pictures.draw(result)))


def test_many_links_and_players_are_grouped():
    edges = [Edge(k, "s", "t", f"x + {k}") for k in range(60)]
    game = Game(edges, [Player(k, "s", "t", 10 * k) for k in range(10)])
    assert {"3 others", "links, by falling load"} <= {*texts(pictures.draw(solver.solve(game)))}


def test_long_names_leave_the_bars_their_height():
    edges = [Edge(f"{k} {'long name ' * 9}.", "s", "t", "x") for k in range(10)]
    figure = pictures.draw(solver.solve(Game(edges, [Player("p", "s", "t", 1)])))
    figure.draw_without_rendering()
    assert figure.axes[0].get_window_extent().height > 2 * figure.dpi


def test_cost_planes_side_by_side():
    def judged(fit, height):
        points = {"f": (1, 5), "g": (5, 1), "h": (3, height)}
        costs = {key: tuple(Real(Fraction(c)) for c in own) for key, own in points.items()}
        return reduction.Fitness(gadget.builtin_game("paper-G"), fit, "", ("p", "q"), costs)

    shown = texts(pictures.draw({"old": judged(False, 2), "new": judged(True, 3.5)}))
    assert {"h: ≈1 below", "h: ≈0.5 above", "old: unfit for the reduction"} <= {*shown}


def test_what_cannot_be_drawn():
    with pytest.raises(InputError, match="no picture of"):
        pictures.draw(3)
    with pytest.raises(UndecidedError, match="no picture was written"):
        pictures.draw(gadget.Sweep(load_game("pigou.json"), "a", (), "stopped"))
    with pytest.raises(InputError, match="cannot be drawn"):
        pictures.draw(solver.solve(Game([Edge(1, "s", "t", 1)], [Player(1, "s", "t", 10**400)])))


@pytest.mark.parametrize(
    ("backend", "kept"), [("module://matplotlib_inline.backend_inline", False), ("svg", True)]
)
def test_the_backend_may_be_absent_and_is_otherwise_kept(folder, backend, kept):
    code = (
        "import asrg; asrg.save_picture(asrg.draw(asrg.load_game('pigou.json')), 'a.png');"
        "import matplotlib; print(matplotlib.get_backend())"
    )
    environment = os.environ | {"MPLBACKEND": backend}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert (folder / "a.png").exists()
    assert not kept or run.stdout.split() == [b"svg"]
