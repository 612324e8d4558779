import json
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest

import solver
from asrg import Edge, Game, InputError, Player
from benchmarks.links.games import game_of, plain_game

SOLUTION = solver.solve(game_of(["x", "4 + x"], [1, 5]), digits=5)


def test_json_fields():
    assert json.loads(json.dumps(SOLUTION.to_dict())) == {
        "method": "newton",
        "digits": 5,
        "error_bound": "0.000051",
        "regret": {"p0": "0", "p1": "0"},
        "relative_gap": "0",
        "marginal_costs": {"p0": "5.2500", "p1": "7.5000"},
        "edge_flows": {"l0": "4.2500", "l1": "1.7500"},
        "flows": {"p0": {"l0": "1.0000"}, "p1": {"l0": "3.2500", "l1": "1.7500"}},
        "costs": {"p0": "4.2500", "p1": "23.875"},
        "link_order": ["l0", "l1"],
        "support_sizes": {"p0": 1, "p1": 2},
        "types": [{"players": ["p1"], "support_size": 2}, {"players": ["p0"], "support_size": 1}],
        "total_cost": "28.125",
        "social_optimum": "28.000",
        "cost_ratio": "1.0045",
        "unique": True,
        "borderline": [],
        "assumed_convex": [],
    }


def test_it_is_frozen_and_pickles():
    assert pickle.loads(pickle.dumps(SOLUTION)) == SOLUTION
    with pytest.raises(FrozenInstanceError):
        SOLUTION.digits = 5


def test_an_unknown_player():
    with pytest.raises(InputError, match="no player 'q'"):
        SOLUTION.support("q")


def test_a_large_solution_is_shown_in_part():
    lines = repr(solver.solve(plain_game(40, 2), flows=False)).splitlines()
    assert len(lines) < 20
    assert "  ... 28 more" in lines


def test_names_are_escaped_in_html():
    game = Game([Edge("<b>", "s", "t", "x")], [Player("<script>", "s", "t", 1)])
    page = replace(solver.solve(game), assumed_convex=("<b>",))._repr_html_()
    assert "<td>&lt;script&gt;</td>" in page
    assert "Convexity was assumed" in page
    assert "<b>" not in page


def test_assumed_convexity_is_passed_on():
    game = game_of(["exp(x) - 1 - x - x^2/2 - x^3/6", "x"], [5])
    assert solver.solve(game).assumed_convex == ("l0",)
