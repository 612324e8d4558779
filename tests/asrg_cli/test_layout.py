from asrg_cli.blocks import Table
from asrg_cli.layout import write_page


def test_names_are_neither_markup_nor_cut(asrg, awkward):
    text = asrg("solve awkward.json").stdout
    assert all(name in text for name in awkward)
    assert "\x1b" not in text


def test_an_ascii_terminal_gets_stand_ins(asrg, awkward):
    text = asrg("solve awkward.json", charset="ascii").stdout
    assert "~0.5000000000" in text
    assert "\\u6771\\u4eac\\xe9->" in text


def test_a_wide_table_is_cut_between_columns(capsys):
    numbers = [f"{k}" * 30 for k in range(1, 6)]
    write_page([Table(["name", *"abcde"], [["row", *numbers]])])
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("row") == 3
    assert all(number in text for number in numbers)


def test_prose_wraps_between_words(capsys):
    write_page(["word " * 40, Table(["id", "text"], [["a", "word " * 40 + "9" * 70]], prose=True)])
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert text.split().count("word") == 80
    assert "9" * 70 in text
