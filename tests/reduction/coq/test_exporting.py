import json

import pytest

from asrg import Game, InputError, Player, fitness
from gadget import builtin_game
from reduction.coq import exporting
from reduction.coq.exporting import export
from tests.reduction.coq.exports import decision
from tests.reduction.instances import built


def test_a_gadget_with_barred_edges_keeps_its_count_and_gets_a_note():
    game = builtin_game("repaired-G")
    players = [*game.players[:2], Player("p", "sp", "tp", 100, ["p_in", "e7", "p_out"])]
    gadget = Game(game.edges, [*players, game.players[3]])
    folder = export(json.loads(fitness(gadget).certificate))
    assert [theorem.name for theorem in folder.theorems] == ["equilibria", "cost_plane"]
    assert "barred from some edges" in folder.notes[0]


def test_a_refusal_also_says_why_the_theorem_is_not_used(monkeypatch):
    monkeypatch.setattr(exporting, "MOST_WEIGHTS", 8)
    with pytest.raises(InputError, match="not used, because there are over 8 weights"):
        export(decision(built([2] * 9, 3)))
