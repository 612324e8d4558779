from flint import fmpq

from gadget.optimum.floors import floor_at, lowered, whole_box
from tests.gadget.answers import links
from tests.gadget.optimum.problems import problem

PIGOU, HALF, ONE = problem(links(["x", "1"], 1)), fmpq(1, 2), fmpq(1)


def test_a_box_that_misses_the_optimum_has_a_higher_floor():
    assert floor_at(PIGOU, whole_box(PIGOU), [ONE, ONE], [HALF, HALF]).value == fmpq(3, 4)
    assert floor_at(PIGOU, ((ONE, ONE), (0 * ONE, ONE)), [ONE, ONE], [HALF, HALF]).value == 1


def test_a_price_falls_to_that_of_the_cheapest_path():
    assert lowered(PIGOU, [fmpq(5), ONE]) == [1, 1]
