import pytest

from asrg import InputError
from asrg.costs.syntax import nodes, syntax_tree


def leaves(text, *parameters):
    return [n.text or n.kind for n in nodes(syntax_tree(text, parameters)) if not n.operands]


def test_numbers_stay_as_typed():
    assert leaves("0.50*(x/20)² + 1e3") == ["0.50", "x", "20", "2", "1e3"]


def test_a_parameter_ends_before_an_x_and_nowhere_else():
    assert leaves("ax² + a1 + 2a_b x", "a", "a1", "a_b") == ["a", "x", "2", "a1", "2", "a_b", "x"]
    assert leaves("max(ma, exp(x))", "ma", "m") == ["ma", "x"]
    for text in "ab", "a2", "A":
        with pytest.raises(InputError, match=r"unknown.*the parameters are a, b"):
            syntax_tree(text, ["a", "b"])


@pytest.mark.parametrize("text", ["max(0,5x, 2)", "max(0, x - 1,000)", "x^2K", "2^Kx", "1/2K"])
def test_what_can_be_read_two_ways_is_refused(text):
    with pytest.raises(InputError, match="two ways"):
        syntax_tree(text, ["K"])


def test_a_comma_between_digits_parts_two_terms_if_nothing_else_can():
    assert leaves("max(x/2,3x)") == ["x", "2", "3", "x"]
    assert leaves("max(1,x,x^2)") == ["1", "x", "x", "2"]
