import pytest

from gadget.gap.weights import for_wide_ranges, reweighted
from tests.gadget.answers import links
from tests.gadget.search.visiting import visit_to


def lifts_on(visit, direction, e):
    part = visit.part
    total = sum(f for (_, own), f in direction.flow.items() if own == e)
    slope, (bend, _) = part.costs[e].at(total)[1], part.costs[e].bends(total, total)
    return [
        float(w * (slope + direction.flow.get((i, e), 0) * bend))
        for i, w in enumerate(direction.weights)
    ]


@pytest.mark.parametrize("factor", ["1", "10^400"])
def test_the_lifts_on_steep_edges_come_closer(factor):
    visit = visit_to(links([f"{factor}*x^9", f"{factor}*2*x^9"], 10, 1))
    plain = visit.direction_of(visit.known)
    weighted = for_wide_ranges(visit.case, plain, lambda _: True)
    assert (weighted.flow, weighted.potentials) == (plain.flow, plain.potentials)
    # The lifts are as 1 + 8 * 10/11 to 1 + 8/11, and a step goes 0.7 of the way.
    ratio = max(weighted.weights) / min(weighted.weights)
    assert float(ratio) == pytest.approx((91 / 19) ** 0.7, rel=0.02)


def test_the_edge_with_the_widest_range_has_its_way():
    spreads = []
    for narrow in ((4, 5), (6,)):
        visit = visit_to("blackboard")
        direction = visit.direction_of(visit.known)
        for e in narrow:
            visit.case.narrow(f"x{e}", "<", visit.case.high[f"x{e}"] / 2)
            visit.case.narrow(f"x{e}", ">", visit.case.high[f"x{e}"] * 999 / 1000)
        lifts = lifts_on(visit, for_wide_ranges(visit.case, direction, lambda _: True), 6)
        spreads.append(max(lifts) / min(lifts))
    assert spreads[0] < spreads[1] / 4


def test_gentle_edges_keep_equal_weights():
    visit = visit_to(links(["x^2", "2*x^2"], 10, 1))
    direction = visit.direction_of(visit.known)
    assert for_wide_ranges(visit.case, direction, lambda _: False) is direction


@pytest.mark.parametrize(("cost", "count"), [("x", 1), ("x^9", 2)])
def test_other_weights_are_offered_only_if_the_lifts_differ(cost, count):
    visit = visit_to(links([cost, f"2*{cost}"], 10, 1))
    directions = [*reweighted(visit.part, visit.direction_of(visit.known))]
    assert len(directions) == count
    lifts = lifts_on(visit, directions[-1], 0)
    assert lifts[0] == pytest.approx(lifts[1], rel=0.03)
