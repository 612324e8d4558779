from gadget import builtin_game
from gadget.kkt.splitting import split
from reduction.shipped import builtin_parts, models_for, shipped_proof
from tests.reduction.instances import built, disguised, game_of


def test_only_a_game_with_a_gadgets_demands_is_compared_with_it():
    assert models_for(game_of(["s t x", "s t x"], ["a s t 4763.5"])) == []
    assert models_for(builtin_game("paper-T-printed")) == [builtin_parts()["paper-T-printed"]]


def test_a_gadget_is_found_under_any_names_and_scale():
    game = disguised(built([7, 3]), 1)
    pieces = split(game, models=models_for(game))
    points, entry = shipped_proof(*pieces.parts)
    assert [point.is_equilibrium() for point in points] == [True] * 3
    assert entry.keys() == {"equilibria", "proof"}
    assert sorted(copy.scale for copy in pieces.copies[0]) == [3, 7]


def test_another_part_has_no_shipped_proof():
    assert shipped_proof(*split(game_of(["s t x", "s t x"], ["a s t 1"])).parts) is None
