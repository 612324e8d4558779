from decimal import Decimal
from fractions import Fraction

import pytest

import solver
from benchmarks.links.games import game_of, plain_game


@pytest.mark.parametrize("rise", ["x", "x^4", "x^1000", "x^1.5", "0"])
def test_a_player_exactly_at_a_threshold(rise):
    solution = solver.solve(game_of(["x", f"1 + {rise}"], ["1/2"]))
    assert solution.flows == {"p0": {"l0": Decimal("0.5")}}
    assert solution.borderline == ("l1",)


def test_a_player_just_past_a_threshold():
    solution = solver.solve(game_of(["x", "1 + x"], [Fraction(1, 2) + Fraction(2, 10**300)]))
    assert (solution.edge_flows["l1"], solution.borderline) == (Decimal("1e-300"), ())


def test_a_tiny_flow_beside_a_nearly_flat_link_is_not_taken_for_a_tie():
    solution = solver.solve(game_of(["1 + x^1000", "1 + x"], ["0.1"]))
    assert solution.edge_flows["l1"] == Decimal("500.5e-1000")


def test_supports_do_not_need_the_table():
    game = plain_game(30, 30)
    with_table, without = solver.solve(game), solver.solve(game, flows=False)
    assert len(without.types) > 3
    for player, own in with_table.flows.items():
        assert set(without.support(player)) == set(own)
