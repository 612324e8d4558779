import random

import pytest
from flint import fmpq

from asrg import Edge, Game, Player
from gadget.gap.directions import exact_flow, natural_weights
from gadget.kkt.conditions import flow, linear_equations
from gadget.kkt.splitting import split
from tests.gadget.random_games import random_game


@pytest.mark.parametrize("seed", range(30))
def test_any_numbers_become_a_flow_that_carries_the_demands(seed):
    draw = random.Random(seed).randint
    for part in split(random_game(seed, nodes=5, edges=12)).parts:
        rough = {pair: fmpq(draw(-20, 200), 97) for pair in part.pairs}
        found = {flow(pair): f for pair, f in exact_flow(part, rough, fmpq(1, 1000)).items()}
        assert min(found.values()) >= 0
        for name, equation in linear_equations(part, part.pairs).items():
            value = sum(c * found.get(m[0], 0) if m else c for m, c in equation.items())
            assert name.startswith("total") or not value


@pytest.mark.parametrize(
    ("own", "weight"),
    [({"a": "4*x", "b": "8*x", "c": "4*x^2"}, "1/4"), ({"a": "x^12"}, "1")],
    ids=["all costs four times as high", "one steep cost"],
)
def test_weights_undo_only_a_factor_on_most_costs(own, weight):
    common = {"a": "x", "b": "2*x", "c": "x^2"}
    edges = [Edge(e, "s", "t", c, {"q": own[e]} if e in own else {}) for e, c in common.items()]
    (part,) = split(Game(edges, [Player(name, "s", "t", 5) for name in "pq"])).parts
    assert list(map(str, natural_weights(part))) == ["1", weight]
