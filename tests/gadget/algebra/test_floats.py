import numpy
import pytest

from gadget.algebra.floats import solver_for


@pytest.mark.parametrize("size", [5, 500], ids=["dense", "sparse"])
@pytest.mark.parametrize("shift", [0, 2], ids=["diagonal", "no diagonal"])
def test_a_system_is_solved_and_a_singular_one_is_refused(size, shift):
    k = numpy.arange(size)
    first, second = (k + shift) % size, (k + shift + 1) % size
    x = solver_for([(k, first, 3.0), (k, second, 1.0)], size)(k.astype(float))
    assert numpy.allclose(3 * x[first] + x[second], k)
    with pytest.raises(numpy.linalg.LinAlgError):
        solver_for([(k[1:], first[1:], 3.0)], size)(k.astype(float))
