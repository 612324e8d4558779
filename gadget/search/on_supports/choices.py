"""Which variables the search on supports tightens, and where it splits a case."""

from __future__ import annotations

from flint import fmpq

from asrg.numbers.rationals import from_float
from asrg.numbers.roots import round_down
from gadget.equilibria.points import Point
from gadget.kkt.conditions import Case, flow, slack
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import ZERO
from gadget.proofs.uniqueness import flat_pairs
from gadget.search.nodes import Cut
from gadget.search.on_supports.linear_relaxation import LinearRelaxation


def undecided_cut(case: Case, relaxation: LinearRelaxation, known: list[Point]) -> Cut | None:
    """Choose an unused flat edge, else a breakpoint, else what most violates complementarity.

    Flat edges come first because they alone may keep `by_costs` from closing the case.
    """
    pairs = case.undecided_pairs()
    for point in known[:1]:
        flats = flat_pairs(point)
        for pair in (pair for pair in pairs if pair in flats and pair not in point.used):
            return Cut(flow(pair), ZERO)
    for e in range(len(case.part.ends)):
        if split := case.break_split(e):
            return Cut(*split)

    slacks = relaxation.slacks()

    def violation(pair: Pair) -> tuple[float, float]:
        both = relaxation.position(flow(pair)), slacks.get(slack(pair), 0.0)
        return max(min(both), 1e-9), both[0]

    return Cut(flow(max(pairs, key=violation)), ZERO) if pairs else None


def bisection(case: Case) -> Cut:
    """Choose the total or flow that leaves marginal costs least certain, and its middle."""

    def uncertainty(e: int) -> fmpq:
        pairs = [(i, e) for i in case.part.users[e]]
        return max(case.width(f"d{case.part.curve[p]}") * case.width(flow(p)) for p in pairs)

    e = max(range(len(case.part.ends)), key=uncertainty)
    flows = (
        [flow((i, e)) for i in case.part.users[e]]
        if uncertainty(e)
        else list(map(flow, case.part.pairs))
    )
    variable = max(flows, key=case.width)
    if uncertainty(e) and 4 * case.width(f"x{e}") > case.width(variable):
        variable = f"x{e}"
    return Cut(variable, point_at(case, variable, 0.5))


def point_at(case: Case, variable: str, position: float) -> fmpq:
    """Return a short number at about that position, from 0 to 1, in the variable's range."""
    width = case.width(variable)
    point = case.low[variable] + width * from_float(position)
    return round_down(point, width / 1000) if width else point


def widest(case: Case) -> fmpq:
    """Return the width of the widest range of a flow, as a fraction of its demand."""
    return max(case.width(flow((i, e))) / case.part.legs[i].demand for i, e in case.part.pairs)


def worth_tightening(case: Case, *, first: bool) -> list[str]:
    """List the variables whose bounds repay two linear programs each.

    While supports are open, branching is cheaper than tightening unless a cost is steep. If a kink
    then leaves slopes open too, every bound is worth it. A range that is far narrower than the rest
    would only gain digits.
    """
    part, least = case.part, widest(case) / 10**4
    totals = [f"x{e}" for e, reach in enumerate(part.reach) if case.width(f"x{e}") > least * reach]
    potentials = [
        v for v in case.low if v[0] == "p" and case.width(v) > least * case.high[v] / 1000
    ]
    slopes = [f"d{k}" for e in case.pins() for k in part.curves_on[e] if case.width(f"d{k}")]
    steep = any(cost.divisors or max(map(len, cost.coefficients)) > 3 for cost in part.costs)
    if (slopes and steep) or not case.undecided_pairs():
        wide = (p for p in part.pairs if case.width(flow(p)) > least * part.legs[p[0]].demand)
        return [*totals, *map(flow, wide), *potentials, *slopes]
    if first:  # Potentials start far too wide, which blinds the relaxation.
        return totals + potentials if steep else potentials
    targets = {f"p{i}.{leg.target}" for i, leg in enumerate(part.legs)}
    return totals + [v for v in potentials if v in targets] if steep else []
