from fractions import Fraction

import pytest

from asrg import load_game


@pytest.mark.parametrize("weights", ["3 5 8", "3,5,8", "3, 5, 8", "--weights w.txt", "w.txt"])
def test_reduce_takes_weights_or_a_file(data, folder, weights):
    (folder / "w.txt").write_text("3, 5\n8\n")
    result = data(f"reduce {weights} --target 11 --out H.json")
    assert (result["weights"], result["target"], result["warnings"]) == ([3, 5, 8], 11, [])
    game = load_game(folder / "H.json")
    assert (len(game.players), game.bound) == (8, Fraction(result["bound"]))


def test_an_unfit_gadget_builds_with_a_warning(asrg):
    result = asrg("reduce 1 3 --gadget paper-G --out H.json")
    assert "Warning: the gadget is unfit" in result.stderr
    assert result.stdout.startswith("Wrote H.json")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("3 -5", "weight 2: -5 is negative"),
        ("-1.5e3", "weight 1: -1500 is negative"),
        ("1,500 2,300", "write 1500 or 1 500"),
        ("1,050", "may be one weight or several"),
        ("1.5 2", "not a whole number"),
        ("", "there are no weights"),
        ("1 2 --target -1", "target: -1 is impossible"),
        ("1 2 --tagret 1", "--target"),
        ("1 --weights w.txt", "not both"),
        ("--weights H.json", "it is an input"),
    ],
)
def test_bad_instances_are_explained(asrg, folder, words, message):
    assert message in asrg(f"reduce {words} --out H.json", 2).stderr
    assert not (folder / "H.json").exists()
