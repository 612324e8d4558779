import warnings

import pytest

import asrg
from tests.asrg_cli.pictures.looking import texts


def pictures(name):
    game = asrg.Game([(name, "s", "t", "x")], [(name, "s", "t", 1)])
    return asrg.draw(game, title=name), asrg.draw(asrg.solve(game))


def test_a_name_in_another_script_is_drawn_with_a_font_that_has_it(folder):
    name = "Москва の"  # matplotlib brings a font with the last letter, but not as its default.
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # It warns of each letter that it cannot draw.
        warnings.simplefilter("ignore", DeprecationWarning)  # An old matplotlib causes some.
        for figure in pictures(name):
            assert name in texts(figure)
            asrg.save_picture(figure, folder / "a.png")


def test_a_letter_that_no_font_has_is_reported():
    with pytest.warns(asrg.InputWarning, match="no installed font has .*install a font"):
        figures = pictures("a\u0378")  # Unicode has not assigned this one.
    assert all("a[U+0378]" in texts(figure) for figure in figures)
