import numpy
import pytest

from gadget.algebra.floats import Pattern


@pytest.mark.parametrize("size", [5, 500], ids=["dense", "sparse"])
@pytest.mark.parametrize("shift", [0, 2], ids=["diagonal", "no diagonal"])
def test_a_system_is_solved_and_a_singular_one_is_refused(size, shift):
    k = numpy.arange(size)
    first, second = (k + shift) % size, (k + shift + 1) % size
    pattern, ones = Pattern([(k, first), (k, second), (-1, k)], size), numpy.ones(size)
    for weight in (3, 4):  # The second time, a sparse pattern knows its ordering.
        x = pattern.solver([weight * ones, ones, ones])(k.astype(float))
        assert numpy.allclose(weight * x[first] + x[second], k)
    with pytest.raises(numpy.linalg.LinAlgError):
        Pattern([(k[1:], first[1:])], size).solver([ones[1:]])(k.astype(float))
