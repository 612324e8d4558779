import numpy as np
import pytest
from flint import arb, arb_mat

from asrg.numbers.precision import working_precision
from gadget.stability.matrices import is_positive_definite, lyapunov_form


@pytest.fixture(autouse=True)
def precision():
    with working_precision(256):
        yield


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ([[2, 9], [-9, 1]], True),
        ([[1, 3], [0, 1]], False),
        ([[1, 1], [1, 1]], None),
        ([[1, 0, 0], [0, 1, 0], [0, 0, -1]], False),
        ([[1, 0], [0, arb(0.001, 0.002)]], None),
        ([[1, 0], [0, arb("nan")]], None),
    ],
)
def test_the_sign_of_a_form(rows, wanted):
    assert is_positive_definite(arb_mat(rows)) is wanted


def test_the_form_is_positive_just_if_all_eigenvalues_lie_to_the_right():
    draw, seen = np.random.default_rng(0), set()
    for size in [1, 2, 3, 4, 6] * 10:
        rows = draw.normal(size=(size, size)) + 1.2 * np.eye(size)
        matrix = arb_mat(rows.tolist())
        form = lyapunov_form(matrix)
        assert is_positive_definite(form * matrix)
        seen.add(verdict := is_positive_definite(form))
        assert verdict == (np.linalg.eigvals(rows).real.min() > 0)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ([[1, 100], [0, 1]], True),  # It has one eigenvector only.
        ([[1, 5], [0, -1]], False),  # Lyapunov's equation is singular.
        ([[10**30, 1], [-1, 0]], True),
    ],
)
def test_awkward_matrices_have_a_form(rows, wanted):
    form = lyapunov_form(matrix := arb_mat(rows))
    assert is_positive_definite(form * matrix)
    assert is_positive_definite(form) is wanted


@pytest.mark.parametrize("rows", [[[0, 1], [-1, 0]], [[1, 1], [1, 1]], [[0]]])
def test_a_neutral_direction_gives_no_form(rows):
    form = lyapunov_form(matrix := arb_mat(rows))
    assert form is None or not is_positive_definite(form * matrix)
