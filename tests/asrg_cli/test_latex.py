import shutil
import subprocess

import pytest

from asrg_cli.blocks import Table
from asrg_cli.latex import escaped, source


def test_text_stays_text():
    assert escaped("a_1 & \\b") == r"a\_1 \& \textbackslash{}b"
    assert escaped("éλ東") == r"\'{e}$\lambda${[}U+6771{]}"


def test_numbers_are_mathematics_and_names_are_not():
    text = source([Table(["name", "value"], [["1e5", "≈1.5e-9"]])])
    assert r"1e5 & ${\approx}1.5 \times 10^{-9}$ \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tables_compile_without_packages(asrg, awkward, folder):
    lines = ["audit awkward.json", "solve awkward.json", "solve queues.json", "states bridge.json"]
    letters = [[chr(code), "1"] for code in (*range(32, 127), *range(160, 0x400))]
    body = "".join(asrg(f"{line} --latex").stdout for line in lines)
    body += source([Table(["letter", "number"], letters)])
    assert body.isascii()
    document = f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}\n"
    (folder / "tables.tex").write_text(document)
    words = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    run = subprocess.run(words, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1000:]


def test_figures_stand_in_tables_and_comments_are_plain(asrg):
    lines = asrg("solve servers.csv --latex").stdout.splitlines()
    assert r"total cost & ${\approx}36.37033608$ \\" in lines
    assert source(["≈1 at café 東\rx"]) == "% ~1 at cafe [U+6771][U+000D]x\n"
