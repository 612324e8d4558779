import json
from fractions import Fraction

import networkx
import pytest

from asrg import Edge, Game, InputError, Player, UndecidedError, load_game, save_game, to_networkx
from asrg.files.documents import game_from_dict
from asrg.workers.deadline import NEVER
from certificates import check
from gadget import builtin_game
from reduction import reduce
from reduction.building.instance import _confirm_routes, compose
from reduction.building.template import template_of
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.knowledge import Auditor, carried_over
from tests.reduction.instances import (
    altered,
    built,
    crossed_gadget,
    decided,
    listed,
    one_equilibrium_gadget,
)


def test_the_default_is_the_repaired_gadget_and_half_the_total(tmp_path):
    result = reduce([3, "1", 2.0])
    assert (result.weights, result.target, result.warnings) == ((3, 1, 2), 3, ())
    assert result.game == built([3, 1, 2])
    assert result.bound == result.game.bound
    assert json.loads(json.dumps(result.to_dict()))["players"] == 8
    assert repr(result).startswith("<Reduction of weights {3, 1, 2} and target 3: 8 players, 40 ")
    save_game(result.game, tmp_path / "H.json")
    assert load_game(tmp_path / "H.json") == result.game


def test_each_player_has_only_its_own_paths_and_every_cost_rises():
    game = built([5, 5, 7])
    graph = to_networkx(game)
    for player in game.players:
        paths = list(networkx.all_simple_edge_paths(graph, player.source, player.target))
        if player.id in ("p", "q"):
            assert len(paths) == 1
        else:
            assert len(paths) == 4
            assert {edge[2][-2:] for path in paths for edge in path} == {player.id[-2:]}
    assert all(edge.cost.slope(Fraction(0)) > 0 for edge in game.edges)


@pytest.mark.parametrize("target", [0, 2, 7, 9])
def test_p_and_q_meet_the_bound_exactly_and_nobody_else_reaches_it(target):
    game = built([2, 7], target)
    every = list(listed(game).equilibria())
    assert sum(each.costs["p"] == each.costs["q"] == game.bound for each in every) == 1
    assert all(c < game.bound for each in every for j, c in each.costs.items() if "_" in j)


def test_weights_may_have_thousands_of_digits():
    weights = (10**5000, 10**5000 + 1, 1)
    decision = decided(built(weights))
    assert (decision.answer, decision.weights, decision.agrees) == (True, weights, True)
    assert "about 1.0000000e+5000" in str(decision)


def test_warnings():
    result = reduce([1, 2], gadget=builtin_game("paper-G"))
    unfit, odd = result.warnings
    assert unfit.startswith("the gadget is unfit: h lies")
    assert "3/2 is not whole" in odd
    assert result._repr_html_().count("Warning") == 2
    unfit, flat = reduce([1, 1], gadget=one_equilibrium_gadget(cost="1")).warnings
    assert "one equilibrium" in unfit
    assert "'e4' is not strictly rising" in flat


def test_names_of_copies_never_clash_with_p_and_q():
    game = builtin_game("repaired-G")
    game = Game(game.edges, [*game.players[:3], Player("b_1", "sq", "tq", 100)])
    own = template_of(listed(game))
    ids = [player.id for player in compose(own, (1,), Fraction(1)).game.players]
    assert ids == ["b__1", "r__1", "p", "b_1"]


def test_a_gadget_with_other_demands_and_shared_edges_reduces_rightly():
    game = altered(
        builtin_game("repaired-G"),
        costs={"e9": "0.004x + 0.2"},
        demands={"q": 50},
        players=[Player("rider", "sp", "a", 1)],
    )
    own = template_of(listed(game))
    for target in range(6):
        decision = decided(compose(own, (2, 3), Fraction(target)).game)
        assert (decision.answer, decision.target) == (target in (0, 2, 3, 5), target)


def test_what_cannot_be_built_is_refused():
    with pytest.raises(InputError, match="player 'p' has more than one path"):
        reduce([1, 1], gadget=crossed_gadget())
    with pytest.raises(InputError, match="gadget: a gadget needs"):
        reduce([1], gadget=builtin_game("paper-T"))
    with pytest.raises(UndecidedError, match="time limit"):
        reduce([1], gadget=one_equilibrium_gadget(), time_limit=1e-6)


def test_a_way_back_into_a_copy_is_noticed():
    game = altered(built([1, 1]), edges=[Edge("back", "t_2", "t_1", "x")])
    homes = {edge.id: int(edge.id[-1]) for edge in game.edges if "_" in edge.id}
    with pytest.raises(InputError, match="player 'b_1' can leave its copy"):
        _confirm_routes(game, homes, 2)


def widened():
    """Return the repaired gadget, in which q's path is held by allowed edges and a queue.

    p has its own cost where it meets the others, and three riders share a kinked lane.
    """
    data = builtin_game("repaired-G").to_dict()
    edges = {edge["id"]: edge for edge in data["edges"]}
    edges["e7"]["costs"] = {"p": "max(x/100, x/50 - 7)"}
    edges["p_in"]["costs"] = {"p": "3x"}
    edges["q_in"]["cost"] = "1/(200 - x)"
    data["edges"] += [
        {"id": "across", "from": "sq", "to": "a", "cost": "x"},
        {"id": "lane", "from": "y", "to": "z", "cost": "1/(9 - x)", "costs": {"w_2": "2/(9 - x)"}},
        {"id": "kerb", "from": "y", "to": "z", "cost": "max(x, 3x - 2) + 9"},
    ]
    data["players"][3]["edges"] = ["q_in", "e9", "q_out"]
    data["players"] += [
        {"id": "w", "from": "y", "to": "z", "demand": 1, "count": 3},
        {"id": "walker", "from": "sq", "to": "a", "demand": 1, "edges": ["across"]},
    ]
    return game_from_dict(data)


def test_a_gadget_of_the_wider_model_reduces_rightly():
    gadget = Auditor(NEVER).gather(widened())
    own = template_of(gadget.product)
    assert (own.fitness.fit, own.fitness.costs["g"]) == (True, (640, 60))
    for target in range(6):
        game = compose(own, (2, 3), Fraction(target)).game
        decision, argument = from_all(carried_over(gadget, game), game.bound, NEVER)
        assert (decision.answer, decision.target) == (target in (0, 2, 3, 5), target)
    report = check(certificate_of(argument), game=game, listed=0)
    assert (report.answer, report.weights, report.target) == (True, (2, 3), 5)


def test_allowed_edges_keep_crossing_paths_apart():
    game = crossed_gadget()
    players = [*game.players[:2], Player("q", "v", "z", 1, ["e6", "e2", "e8"])]
    result = reduce([1, 1], gadget=Game(game.edges, players))
    assert "one equilibrium" in result.fitness.reason
    assert [len(player.edges) for player in result.game.players[-2:]] == [6, 6]
