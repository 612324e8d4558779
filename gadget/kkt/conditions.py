"""The KKT conditions of a part, and the cases into which a proof divides them.

The names of variables and facts are those of docs/certificates.md.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpz

from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO, Interval

Monomial = tuple[str, ...]
Polynomial = dict[Monomial, fmpq]
Ranges = dict[Pair, Interval]
Step = dict[str, Any]
ONE = fmpq(1)


@lru_cache(maxsize=2**17)
def flow(pair: Pair) -> str:
    """Return the variable for a leg's flow on an edge."""
    return f"f{pair[0]}.{pair[1]}"


def slack(pair: Pair) -> str:
    """Return the variable for how much dearer than the best a leg's way over an edge is."""
    return f"s{pair[0]}.{pair[1]}"


def number_text(value: fmpq) -> str:
    """Return the shorter exact text of a rational: a fraction, or digits and a power of ten."""
    if len(plain := str(value)) < 8:
        return plain
    places = value.q.bit_length()
    factor, rest = divmod(fmpz(10) ** places, value.q)
    if rest:
        return plain
    digits = str(value.p * factor)
    short = digits.rstrip("0")
    return min(plain, f"{short}e{len(digits) - len(short) - places}", key=len)


def polynomial_data(polynomial: Polynomial) -> dict[str, str]:
    """Return a polynomial as a certificate has it."""
    return {"*".join(names) or "1": number_text(c) for names, c in polynomial.items() if c}


def linear_equations(part: Part, pairs: Iterable[Pair]) -> dict[str, Polynomial]:
    """Return the named equations for totals and conservation, if only these pairs carry flow."""
    facts: dict[str, Polynomial] = {f"total{e}": {(f"x{e}",): ONE} for e in range(len(part.ends))}
    for i, e in pairs:
        facts[f"total{e}"][flow((i, e)),] = -ONE
        supplies: dict[int, Polynomial] = {part.legs[i].source: {(): -part.legs[i].demand}}
        supplies[part.legs[i].target] = {(): part.legs[i].demand}
        for node, sign in zip(part.ends[e], (ONE, -ONE), strict=True):
            balance = facts.setdefault(f"balance{i}.{node}", {**supplies.get(node, {})})
            balance[flow((i, e)),] = sign
    return facts


def equations(part: Part) -> dict[str, Polynomial]:
    """Return the named equations for totals, conservation and slacks."""
    facts = linear_equations(part, part.pairs)
    for i, leg in enumerate(part.legs):
        for e in leg.edges:
            tail, head = part.ends[e]
            k = part.curve[i, e]
            facts[f"slack{i}.{e}"] = {
                (f"p{i}.{tail}",): ONE,
                (f"c{k}",): ONE,
                **({(f"d{k}", flow((i, e))): leg.nu} if leg.nu else {}),
                (f"p{i}.{head}",): -ONE,
                (slack((i, e)),): -ONE,
            }
    return facts


@dataclass
class Case:
    """A range for each variable, which mirrors the checker's at the same place in the proof.

    `strict[name] = (variable, value)` records the fact variable > value, and `crossed` names a
    variable whose range is empty. Until every total is kept below its capacity, only the flows and
    the totals have ranges.
    """

    part: Part
    low: dict[str, fmpq]
    high: dict[str, fmpq]
    strict: dict[str, tuple[str, fmpq]] = field(default_factory=dict)
    names: int = 0
    crossed: str | None = None

    def copy(self) -> Case:
        """Return a case that can be narrowed without changing this one."""
        return replace(self, low=dict(self.low), high=dict(self.high), strict=dict(self.strict))

    def new_name(self) -> str:
        """Return a name that no fact in scope has."""
        self.names += 1
        return f"n{self.names}"

    def width(self, variable: str) -> fmpq:
        """Return the length of the variable's range."""
        return self.high[variable] - self.low[variable]

    @property
    def is_priced(self) -> bool:
        """Whether costs, slopes, distances and slacks have ranges."""
        return "c0" in self.low

    def range(self, variable: str) -> Interval:
        """Return the variable's bounds."""
        return self.low[variable], self.high[variable]

    def narrow(self, variable: str, side: str, point: fmpq, *, strict: bool = False) -> None:
        """Record a lower (">") or upper ("<") bound, with what follows from it at once."""
        bounds, better = (self.low, max) if side == ">" else (self.high, min)
        bounds[variable] = better(bounds[variable], point)
        if self.crossed is None and self.low[variable] > self.high[variable]:
            self.crossed = variable
        if not self.is_priced:
            if variable[0] == "x":
                self.bound_prices()
        elif variable[0] == "x":
            e, costs = int(variable[1:]), self.part.costs
            within = min(max(point, ZERO), self.part.reach[e])
            for k in (k for k in self.part.curves_on[e] if costs[k].is_finite(within)):
                value, slope = costs[k].at(within, right=strict == (side == ">"))
                self.narrow(f"c{k}", side, value)
                self.narrow(f"d{k}", side, slope)
        elif variable[0] in "fs" and side == ">" and (point > 0 or (strict and point == 0)):
            self.narrow(("s" if variable[0] == "f" else "f") + variable[1:], "<", ZERO)

    def bound_prices(self) -> None:
        """Give costs, slopes, distances and slacks their first ranges, if all are finite."""
        part, low, high = self.part, self.low, self.high
        tops = [max(ZERO, high[f"x{e}"]) for e in part.carriers]
        if not all(cost.is_finite(top) for cost, top in zip(part.costs, tops, strict=True)):
            return
        for k, (cost, e, top) in enumerate(zip(part.costs, part.carriers, tops, strict=True)):
            low[f"c{k}"], low[f"d{k}"] = cost.at(min(low[f"x{e}"], top))
            high[f"c{k}"], high[f"d{k}"] = cost.at(top, right=True)
        for i, leg in enumerate(part.legs):
            curves = leg.curves or leg.edges
            values, slopes = (sum((high[f"{v}{k}"] for k in curves), ZERO) for v in "cd")
            far = values + leg.demand * slopes
            for node in part.nodes(i):
                low[f"p{i}.{node}"], high[f"p{i}.{node}"] = ZERO, far * (node != leg.source)
            for e in leg.edges:
                low[f"s{i}.{e}"], high[f"s{i}.{e}"] = ZERO, ZERO if low[f"f{i}.{e}"] else 2 * far

    def split(self, variable: str, point: fmpq, tie: str = "below") -> tuple[Step, Case, Case]:
        """Return the step that splits at the point, and the cases below and above that it opens."""
        name = self.new_name()
        below, above = self.copy(), self.copy()
        below.narrow(variable, "<", point, strict=tie == "above")
        above.narrow(variable, ">", point, strict=tie == "below")
        polynomial = polynomial_data({(variable,): ONE, (): -point})
        step = {"rule": "sign", "name": name, "polynomial": polynomial}
        if tie == "above":
            return step | {"tie": tie}, below, above
        above.strict[name] = (variable, point)
        return step, below, above

    def clash(self) -> Step | None:
        """Return a step that closes the case if a range is empty."""
        lower = [name for name, (v, point) in self.strict.items() if point >= self.high[v]]
        if lower:
            return _clash(lower[0], self.strict[lower[0]][0])
        return _clash(f"{self.crossed}>", self.crossed) if self.crossed else None

    def open_pairs(self) -> list[Pair]:
        """Return the pairs whose flow is not known to be zero."""
        return [pair for pair in self.part.pairs if self.high[flow(pair)]]

    def undecided_pairs(self) -> list[Pair]:
        """Return the pairs for which neither the flow nor the slack is known to be zero."""
        return [pair for pair in self.open_pairs() if self.high[slack(pair)]]

    def pieces(self, k: int) -> list[tuple[fmpq, fmpq, int]]:
        """Return the stretches of the range of a cost's total, each with its piece."""
        return list(self.part.costs[k].over(*self.range(f"x{self.part.carriers[k]}")))

    def kinks(self, k: int) -> list[tuple[fmpq, Interval]]:
        """Return the kinks of a cost within its total's range, with the slopes possible there."""
        cost, (low, high) = self.part.costs[k], self.range(f"x{self.part.carriers[k]}")
        found = []
        for b in (b for b in cost.kinks if low <= b <= high):
            left, right = cost.at(b)[1], cost.at(b, right=True)[1]
            least, most = self.low.get(f"d{k}", left), self.high.get(f"d{k}", right)
            found.append((b, (max(left, least), min(right, most))))
        return found

    def break_split(self, e: int) -> tuple[str, fmpq, str] | None:
        """Return a split that brings the edge nearer to one piece of each cost, or to one kink."""
        low, high = self.range(f"x{e}")
        if inside := [b for b in self.part.marks[e] if low < b < high]:
            return f"x{e}", inside[(len(inside) - 1) // 2], "below"
        for k in self.part.curves_on[e] if low < high else ():
            for b, (least, most) in self.kinks(k):
                if least < most:
                    return f"x{e}", b, "below" if b == low else "above"
        return None

    def pins(self) -> dict[int, fmpq]:
        """Return the edges whose total is fixed at a kink, with that total."""
        totals = ((e, self.range(f"x{e}")) for e, kinks in enumerate(self.part.kinks) if kinks)
        return {e: low for e, (low, high) in totals if low == high and low in self.part.kinks[e]}

    def hull(self, flows: Ranges) -> tuple[Ranges, list[Interval]]:
        """Return ranges of the flows and of the totals that hold both the case and these flows."""

        def join(variable: str, other: Interval) -> Interval:
            if not (self.high[variable] or other[1]):
                return other
            return min(self.low[variable], other[0]), max(self.high[variable], other[1])

        totals = [join(f"x{e}", own) for e, own in enumerate(total_ranges(self.part, flows))]
        return {pair: join(flow(pair), own) for pair, own in flows.items()}, totals


def total_ranges(part: Part, flows: Ranges) -> list[Interval]:
    """Return bounds on each edge's total flow."""
    totals = [(ZERO, ZERO)] * len(part.ends)
    for (_, e), (low, high) in flows.items():
        if low or high:
            totals[e] = (totals[e][0] + low, totals[e][1] + high)
    return [(low, min(high, part.reach[e])) for e, (low, high) in enumerate(totals)]


def _clash(lower: str, variable: str) -> Step:
    return {"rule": "contradiction", "terms": [["1", lower], ["1", f"{variable}<"]]}


def first_case(part: Part) -> Case:
    """Return the case that holds every equilibrium."""
    high = {f"x{e}": reach for e, reach in enumerate(part.reach)}
    high |= {flow((i, e)): part.legs[i].demand for i, e in part.pairs}
    case = Case(part, dict.fromkeys(high, ZERO), high)
    case.bound_prices()
    return case
