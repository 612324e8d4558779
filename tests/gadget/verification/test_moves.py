from fractions import Fraction

import gadget
from asrg import Edge, Game, Player


def test_a_move_names_whole_paths_across_several_legs():
    edges = [("in", "s", "u", "x"), ("a", "u", "t", "x"), ("b", "u", "t", "x")]
    game = Game([Edge(*each) for each in edges], [Player("p", "s", "t", 2)])
    assert gadget.verify(game, {"p": {"in": 2, "a": 2}}).move.to_dict(digits=3) == {
        "path": ["in", "a"],
        "better_path": ["in", "b"],
        "amount": "1",
        "gain": "2.00",
        "gain_at_most": "8.00",
    }


def test_a_move_stays_below_a_capacity():
    edges = [Edge("slow", "s", "t", 1000), Edge("queue", "s", "t", "1/(1 - x)")]
    move = gadget.verify(Game(edges, [Player("p", "s", "t", 50)]), {"p": {"slow": 50}}).move
    assert (move.amount, move.gain) == (Fraction(1, 2), 499)


def test_everything_moves_if_that_is_best():
    game = Game([Edge("a", "s", "t", 2), Edge("b", "s", "t", 1)], [Player("p", "s", "t", "1/3")])
    move = gadget.verify(game, {"p": {"a": "1/3"}}).move
    assert move.amount == move.gain == move.gain_at_most == Fraction(1, 3)
