from fractions import Fraction

import pytest

from asrg import InputError
from reduction import load_weights
from reduction.weights import as_target, as_weights, target_data, weights_text


def test_a_file_may_mix_lines_commas_spaces_and_comments(tmp_path):
    path = tmp_path / "weights.txt"
    path.write_bytes(b"\xef\xbb\xbf3, 5\t7\r\n\r\n# none here\n11,11, # twice\n1e3 " + b"9" * 5000)
    assert load_weights(path) == (3, 5, 7, 11, 11, 1000, 10**5000 - 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2 x\n", "line 2: 'x' is not a number"),
        ("1\n\n0", "line 3: 0 changes no sum"),
        ("# nothing\n", "holds no weights"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    (path := tmp_path / "weights.txt").write_text(text)
    with pytest.raises(InputError, match=rf"weights\.txt: .*{message}"):
        load_weights(path)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([1, 0], "weight 2: 0 changes no sum"),
        ([-3], "weight 1: -3 is negative"),
        ([1, 2, "2.5"], "weight 3: 5/2 is not a whole number"),
        ([True], "weight 1: expected a rational number"),
        ([], "no weights"),
        ("12", "expected a list"),
        (12, "expected a list"),
        ({3: 2}, "expected a list"),
    ],
)
def test_bad_weights_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        as_weights(values)


def test_the_target_lies_between_zero_and_the_total():
    assert [as_target(t, (1, 2)) for t in (None, 0, "3")] == [Fraction(3, 2), 0, 3]
    for target in -1, 4:
        with pytest.raises(InputError, match=f"target: {target} is impossible.* 0 and 3"):
            as_target(target, (1, 2))


def test_how_they_are_written():
    assert weights_text(range(1, 2001)).endswith("11, 12, and 1,988 more}")
    assert [target_data(Fraction(4)), target_data(Fraction(3, 2))] == [4, "3/2"]
