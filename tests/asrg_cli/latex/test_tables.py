import json
import shutil
import subprocess

import pytest

from asrg_cli.blocks import Table
from asrg_cli.formulas import formula
from asrg_cli.latex import source


def test_numbers_and_formulas_are_mathematics_and_names_are_not():
    row = ["1e5", "≈1.5e-9", formula("x^2", before="for $a_1^: ")]
    text = source([Table(["name", "value", "cost"], [row], prose=True)])
    assert r"1e5 & ${\approx}1.5 \times 10^{-9}$ & for \$a\_1\textasciicircum{}: $x^{2}$ \\" in text


def test_figures_stand_in_tables(asrg):
    lines = asrg("solve servers.csv --latex").stdout.splitlines()
    assert r"total cost & ${\approx}36.37033608$ \\" in lines


def test_a_cost_keeps_its_form(asrg, folder):
    game = {"edges": [{"id": "a", "cost": "4*(x/20)^40"}], "players": [{"demand": 1}]}
    (folder / "steep.json").write_text(json.dumps(game))
    assert r"a & s & t & $4\,(x/20)^{40}$ \\" in asrg("show steep.json --latex").stdout


def test_parts_lose_no_cell_and_keep_an_entry_together():
    rows = [[f"r{n}" * (n % 3 == 0), *(f"{n}{k:09}" for k in range(9))] for n in range(60)]
    text = source([Table(["name", *"abcdefghi"], rows)])
    assert all(text.count(f"${cell}$") == 1 for row in rows for cell in row[1:])
    assert text.count(r"\begin{tabular}") == 6
    assert "\\hline\n &" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 11, 12])
def test_tables_compile_without_packages_and_fit_the_page(asrg, awkward, folder, points):
    lines = ["audit awkward.json", "solve awkward.json --digits 90", "states bridge.json"]
    body = "".join(
        asrg(f"{line} --latex").stdout for line in [*lines, "show paper-T"][points % 2 :: 2]
    )
    names = ["Freight on the road to Wolverhampton, by day", "W" * 60, "東京" * 9, "m. " * 30]
    costs = ["+".join(f"1.23456789e-{k}*x^{k}" for k in range(200)), f"x^({'1+' * 60}1)"]
    tables = [
        Table(["letter", "n"], [[chr(c) * 3, "1"] for c in (*range(32, 127), *range(160, 0x400))]),
        Table(
            ["a", "b", "c", *names * 3], [[*names[:3], *["≈-1.234567891e-100"] * 12]] * 3, keys=3
        ),
        Table(["edge", "cost"], [[names[0], formula(cost)] for cost in costs], prose=True),
        Table(["n", "digits", "text"], [["1", "7" * 3000, " ".join(names)]], prose=True),
    ]
    body += source(tables)
    assert body.isascii()
    document = f"\\documentclass[{points}pt]{{article}}\\begin{{document}}\n{body}\\end{{document}}"
    (folder / "tables.tex").write_text(document)
    words = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    run = subprocess.run(words, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1000:]
    assert "Overfull" not in run.stdout


def test_letters_that_print_as_codes_are_pointed_out():
    assert "fonts lack" in source([Table(["name"], [["Москва"]])])
    assert "fonts lack" not in source([Table(["name"], [["Köln"]])])
