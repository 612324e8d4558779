import pytest

from asrg import UndecidedError
from gadget.algebra.derivations import Notebook
from gadget.algebra.elimination import empty_system, with_case
from gadget.kkt.conditions import first_case
from gadget.kkt.piecewise import ZERO
from gadget.kkt.splitting import split
from gadget.proofs.by_algebra import UnboundedStateError, close
from gadget.proofs.certificate import points_in
from tests.gadget.answers import links


def equilibria_using_every_edge(game, degree=100):
    (part,) = split(game).parts
    case = first_case(part)
    for i, e in part.pairs:
        case.narrow(f"s{i}.{e}", "<", ZERO)
    notebook = Notebook(case, [])
    close(notebook, with_case(notebook, empty_system(case), case), case, degree)
    return [sorted(point.values()[0].values()) for point in points_in(notebook.steps)]


def test_only_the_root_that_is_a_flow_counts():
    # 3x² = 2(1 - x) has the roots (-1 ± √7)/3.
    ((_, larger),) = equilibria_using_every_edge(links(["x^2", "x"], 1))
    assert float(larger) == pytest.approx((7**0.5 - 1) / 3, rel=1e-14)


def test_a_state_may_be_empty():
    assert equilibria_using_every_edge(links(["x", "x + 5"], 1)) == []


def test_a_free_flow_is_reported_with_its_segment():
    with pytest.raises(UnboundedStateError) as caught:
        equilibria_using_every_edge(links(["1", "1"], 1))
    assert caught.value.segment is not None


def test_too_high_a_degree_is_undecided():
    with pytest.raises(UndecidedError, match="too high a degree"):
        equilibria_using_every_edge(links(["x^5 + x", "x^3 + 1"], 2), degree=2)
