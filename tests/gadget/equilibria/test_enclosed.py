from fractions import Fraction

import pytest
from flint import fmpq

from gadget.equilibria.enclosed import enclose
from gadget.equilibria.supports import support_near
from gadget.kkt.splitting import split
from tests.gadget.answers import links


@pytest.mark.parametrize("digits", [3, 35])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_box_is_refused_if_an_unused_edge_is_ever_so_little_cheaper(side, digits):
    # Half of the demand on each curved link gives the marginal cost 3.
    (part,) = split(links(["x^2", "x^2", str(3 + Fraction(side, 10**digits))], 2)).parts
    curved = {pair: fmpq(1) for pair in part.pairs if part.cost(pair).degree(0)}
    point = enclose(support_near(part, curved, {}), [fmpq(1)])
    assert (point is not None) == (side > 0)
