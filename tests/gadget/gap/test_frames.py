import numpy
import pytest

from gadget.gap.frames import lowest, multiplier


@pytest.mark.parametrize("slots", [1, 3, 9])
def test_the_multiplier_makes_the_best_flows_sum_to_the_total(slots):
    draw = numpy.random.default_rng(slots).uniform
    a, b, low, high = (draw(*ends, (slots, 20, 5)) for ends in ((0.1, 2), (-3, 3), (-1, 0), (0, 2)))
    total = draw(low.sum(axis=0), high.sum(axis=0))
    z = numpy.clip((multiplier(a, b, low, high, total) - b) / (2 * a), low, high)
    assert numpy.allclose(z.sum(axis=0), total)


def test_the_least_value_of_a_quadratic_of_any_shape():
    draw = numpy.random.default_rng(0)
    a, b = draw.integers(-1, 3, 200).astype(float), draw.uniform(-4, 4, 200)
    z = numpy.linspace(-1, 2, 3001)[:, None]
    assert numpy.allclose(lowest(a, b, z[0], z[-1]), (a * z * z + b * z).min(axis=0), atol=1e-5)
