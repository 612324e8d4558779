import pytest

from asrg import Game, InputError
from gadget.enumeration.symmetry import symmetric_bridge
from gadget.kkt.splitting import split
from tests.gadget.answers import named, network

SHAPE = "su sv uv ut vt st"


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        (named("lopsided-T"), "'e2' and 'e4' have different costs"),
        (named("T-twice"), "shape of paper-T"),
        (named("pigou"), "shape of paper-T"),
        (named("quadratic-bridge"), "shape of paper-T"),
        (network(SHAPE, ["x"] * 6, 1, 2, 3), "shape of paper-T"),
        (network(SHAPE, ["1", "2", "x", "2", "1", "x"], 1, 1), "to rise from 0"),
        (network(SHAPE, ["x"] * 5 + ["x + 100"], 1, 1), "'p0' might not use 'e5'"),
    ],
)
def test_a_game_without_the_lemma_is_refused(game, cause):
    with pytest.raises(InputError, match=f"{cause}.*asrg audit"):
        symmetric_bridge(split(game, merge=False))


def test_chains_are_found_from_the_graph_in_any_order():
    game = named("repaired-G")
    bridge = symmetric_bridge(split(Game(game.edges[::-1], game.players[::-1])))
    assert [bridge.edge_name(e) for e in bridge.chains["uv"]] == ["e3", "e9", "e10"]
    assert [bridge.edge_name(e) for e in bridge.chains["ut"]] == ["e4", "e7", "e8"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("kinked-T", "the kink"),
        ("own-costs", "own costs"),
        ("allowed-edges", "allowed edges"),
        ("forwarding", "polynomials only"),
    ],
)
def test_a_game_outside_the_papers_model_is_sent_to_the_audit(name, cause):
    with pytest.raises(InputError, match=f"{cause}.*`asrg audit` takes this game"):
        symmetric_bridge(split(named(name), merge=False))
