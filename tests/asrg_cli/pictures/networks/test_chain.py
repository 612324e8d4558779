import asrg
from asrg_cli.pictures.networks.chain import chain_of
from tests.asrg_cli.pictures.looking import texts


def test_the_witness_is_marked_on_the_copies():
    decision = asrg.decide(asrg.reduce([6, 10, 4], target=6).game)
    boxes = [text for text in texts(asrg.draw(decision)) if text.startswith("copy")]
    assert boxes == ["copy 1\nweight 6\nin f", "copy 2\nweight 10\nin g", "copy 3\nweight 4\nin g"]


def test_a_long_chain_fits_on_a_page():
    figure = asrg.draw(asrg.reduce(range(1, 61)))
    assert "33 more\ncopies" in texts(figure)
    assert figure.get_figwidth() < 8
    assert figure.get_figheight() < 9


def test_other_games_are_no_chain():
    assert chain_of(asrg.load_game("T-twice.json")) is None
    assert chain_of(asrg.load_game("repaired-G")) is None
