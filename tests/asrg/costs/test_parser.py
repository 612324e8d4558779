import random

import pytest

from asrg import InputError
from asrg.costs.expression import expression_text
from asrg.costs.parser import parse_expression


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("0.02x + 670", "1/50*x + 670"),
        ("0.02*x + 670", "1/50*x + 670"),
        ("x**2 + X^2 + x² + x^{2} + x x + x×x", "6*x^2"),
        ("2·x − 1", "2*x - 1"),
        ("\u00a02 x\t+\n1", "2*x + 1"),
        ("-x^2", "-x^2"),
        ("2^3^2 - 2^-1 - 2⁻¹", "511"),
        ("2 - -x - 3*-x", "4*x + 2"),
        ("x/2/4", "1/8*x"),
        ("1/2*x", "1/2*x"),
        ("x^3/2", "1/2*x^3"),
        ("½x + (1/2)x", "x"),
        ("1e3x + 10^-3 x", "1000001/1000*x"),
        ("2[x + 1](x - 1)", "2*x^2 - 2"),
        ("x^2(x + 1)", "x^3 + x^2"),
        ("1 + x + x", "2*x + 1"),
        ("0*x^2 + x", "x"),
        ("2e^x + xe^x + 2exp(x)", "(x + 4)*exp(x)"),
        ("x√x", "x^(3/2)"),
        ("log2(x + 1)", "log(x + 1)/log(2)"),
        ("１２ｘ", "12*x"),
    ],
)
def test_meaning(text, meaning):
    assert expression_text(parse_expression(text)) == meaning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/2x", r"two ways; for 1/2x write x/2 or 1/\(2\*x\)"),
        ("1/2 (x + 1)", "two ways"),
        ("e^2x", "two ways"),
        ("√2x", "two ways"),
        ("2*y", "'y' is unknown; the variable is x"),
        ("sqr(x)", "did you mean 'sqrt'"),
        ("1/2/2026", "looks like a date"),
        ("x2", "operator at character 2"),
        ("1 000*x", "operator at character 3"),
        ("1½", "operator"),
        ("0,5*x", "decimal point"),
        ("(x + 1]", r"expected '\)'"),
        ("x +", "it ends"),
        ("exp x", r"'\(' after exp"),
        (" ", "empty"),
        ("x\x1b[2J", r"x\\x1b\[2J"),
        ("__import__('os')", "unknown"),
        ("9^9^9", "100,000 digits"),
        ("x^1001", "degree 1,000"),
        ("x^600*x^600", "degree 1,000"),
        ("(x + 9^900)^1000", "5,000,000 digits"),
        pytest.param("(" * 50 + "x" + ")" * 50, "nested", id="deep"),
        pytest.param("x+" * 20_000 + "x", "20,000 numbers and signs", id="long"),
        pytest.param("0*9^99999+" * 100 + "x", "5,000,000 digits", id="laborious"),
    ],
)
def test_refusal_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        parse_expression(text)
    assert len(str(refusal.value)) < 250
    assert str(refusal.value).isprintable()


def test_random_text_is_read_or_refused():
    parts = [*"xxx0129.+-*/^()()e²⁻½√, ", " + ", " - ", "*x", "**", "exp(", "log(", "1e99", "\0"]
    generator, read = random.Random(2), 0
    for _ in range(10_000):
        text = "".join(generator.choices(parts, k=generator.randint(1, 8)))
        try:
            expression = parse_expression(text)
        except InputError:
            continue
        read += 1
        assert parse_expression(f"({text})") == expression, text
        assert parse_expression(expression_text(expression)) == expression, text
    assert read > 500
