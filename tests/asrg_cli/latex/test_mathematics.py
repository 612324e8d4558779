import random

import pytest
from matplotlib.mathtext import MathTextParser

from asrg_cli.latex.mathematics import expression_atoms


def tex(text, *parameters, **options):
    return "".join(atom.tex for atom in expression_atoms(text, parameters, **options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4*(x/20)^40", r"4\,(x/20)^{40}"),
        ("1/3*x² - 2*3", r"\frac{1}{3}x^{2} - 2 \cdot 3"),
        ("x/2*x", r"x/2 \cdot x"),
        ("x/2e3 + 1e-8^2", r"x/(2 \cdot 10^{3}) + (10^{-8})^{2}"),
        ("2*-x - -½x", r"2 \cdot (-x) + (1/2)x"),
        ("x^(3/2) + 2^3^x", "x^{3/2} + 2^{3^{x}}"),
        ("max(√x; log2(x))", r"\max(\sqrt{x}, \log_{2}(x))"),
        ("alpha*t0 + a_b_c", r"{\alpha}\,t_{\mathrm{0}} + \mathit{a\_b\_c}"),
    ],
)
def test_the_typed_form_is_kept_and_means_the_same(text, expected):
    assert tex(text, "alpha", "t0", "a_b_c") == expected


def test_a_parameter_is_never_a_command():
    assert tex("input + end", "input", "end") == r"\mathit{input} + \mathit{end}"
    assert expression_atoms(r"\input{x}") is None


def test_matplotlib_sets_whatever_can_be_typed():
    parts = [*"xxK2+-*/^()√²", "1e-9", "abs(", "exp(", "max(x, ", "^x^x^x^x", ")"]
    generator, parser = random.Random(1), MathTextParser("path")
    texts = ("".join(generator.choices(parts, k=generator.randint(3, 9))) for _ in range(1500))
    widths = [
        parser.parse(f"${tex(text, 'K', fractions=False)}$").width
        for text in ["x" + "^x" * 30, *texts]
        if expression_atoms(text, ["K"])
    ]
    assert len(widths) > 20
    assert min(widths) > 0
