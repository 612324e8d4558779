"""The KKT conditions of a part, and the cases into which a proof divides them.

The names of variables and facts are those of docs/certificates.md.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq

from gadget.kkt.parts import Pair, Part
from gadget.kkt.piecewise import ZERO

Monomial = tuple[str, ...]
Polynomial = dict[Monomial, fmpq]
Step = dict[str, Any]
ONE = fmpq(1)


def flow(pair: Pair) -> str:
    """Return the variable for a leg's flow on an edge."""
    return f"f{pair[0]}.{pair[1]}"


def slack(pair: Pair) -> str:
    """Return the variable for how much dearer than the best a leg's way over an edge is."""
    return f"s{pair[0]}.{pair[1]}"


def number_text(value: fmpq) -> str:
    """Return the shorter exact text of a rational: a fraction, or digits and a power of ten."""
    plain, places = str(value), value.q.bit_length()
    if len(plain) < 8 or (scaled := value * fmpq(10) ** places).q != 1:
        return plain
    digits = str(scaled)
    short = digits.rstrip("0")
    return min(plain, f"{short}e{len(digits) - len(short) - places}", key=len)


def polynomial_data(polynomial: Polynomial) -> dict[str, str]:
    """Return a polynomial as a certificate has it."""
    return {"*".join(names) or "1": number_text(c) for names, c in polynomial.items() if c}


def equations(part: Part) -> dict[str, Polynomial]:
    """Return the named equations for totals, conservation and slacks."""
    facts: dict[str, Polynomial] = {}
    for e, users in enumerate(part.users):
        facts[f"total{e}"] = {(f"x{e}",): ONE} | {(flow((i, e)),): -ONE for i in users}
    for i, leg in enumerate(part.legs):
        facts |= {f"balance{i}.{node}": {} for node in part.nodes(i)}
        facts[f"balance{i}.{leg.source}"][()] = -leg.demand
        facts[f"balance{i}.{leg.target}"][()] = leg.demand
        for e in leg.edges:
            tail, head = part.ends[e]
            facts[f"balance{i}.{tail}"][flow((i, e)),] = ONE
            facts[f"balance{i}.{head}"][flow((i, e)),] = -ONE
            facts[f"slack{i}.{e}"] = {
                (f"p{i}.{tail}",): ONE,
                (f"c{e}",): ONE,
                (f"d{e}", flow((i, e))): ONE,
                (f"p{i}.{head}",): -ONE,
                (slack((i, e)),): -ONE,
            }
    return facts


@dataclass
class Case:
    """A range for each variable, which mirrors the checker's at the same place in the proof.

    `strict[name] = (variable, value)` records the fact variable > value. `depth` counts the splits
    that lead here, and `degree_tried` is the limit at which algebra failed on the way. A `basic`
    case is proved with the rules curve, sign, contradiction, idle, tighten and box alone.
    """

    part: Part
    low: dict[str, fmpq]
    high: dict[str, fmpq]
    strict: dict[str, tuple[str, fmpq]] = field(default_factory=dict)
    names: int = 0
    depth: int = 0
    degree_tried: int = 0
    basic: bool = False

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

    def narrow(self, variable: str, side: str, point: fmpq) -> None:
        """Record a lower (">") or upper ("<") bound, with what follows from it at once."""
        bounds, better = (self.low, max) if side == ">" else (self.high, min)
        bounds[variable] = better(bounds[variable], point)
        if variable[0] == "x":
            e = int(variable[1:])
            value, slope = self.part.costs[e].at(min(max(point, ZERO), self.part.reach[e]))
            self.narrow(f"c{e}", side, value)
            self.narrow(f"d{e}", side, slope)
        elif variable[0] in "fs" and side == ">" and point > 0:
            self.narrow(("s" if variable[0] == "f" else "f") + variable[1:], "<", ZERO)

    def split(self, variable: str, point: fmpq) -> tuple[Step, Case, Case]:
        """Return the step that splits at the point, and the cases <= and > that it opens."""
        name = self.new_name()
        below, above = self.copy(), self.copy()
        below.depth = above.depth = self.depth + 1
        below.narrow(variable, "<", point)
        above.narrow(variable, ">", point)
        above.strict[name] = (variable, point)
        if variable[0] == "f" and point == 0:
            above.narrow("s" + variable[1:], "<", ZERO)
        polynomial = polynomial_data({(variable,): ONE, (): -point})
        return {"rule": "sign", "name": name, "polynomial": polynomial}, below, above

    def clash(self) -> Step | None:
        """Return a step that closes the case if a range is empty."""
        lower = [name for name, (v, point) in self.strict.items() if point >= self.high[v]]
        if lower:
            return _clash(lower[0], self.strict[lower[0]][0])
        empty = (v for v, low in self.low.items() if low > self.high[v])
        return next((_clash(f"{v}>", v) for v in empty), None)

    def open_pairs(self) -> list[Pair]:
        """Return the pairs whose flow is not known to be zero."""
        return [pair for pair in self.part.pairs if self.high[flow(pair)] > 0]

    def undecided_pairs(self) -> list[Pair]:
        """Return the pairs for which neither the flow nor the slack is known to be zero."""
        return [pair for pair in self.open_pairs() if self.high[slack(pair)] > 0]

    def pieces(self, edge: int) -> list[tuple[fmpq, fmpq, int]]:
        """Return the stretches of the edge's range, each with its cost piece."""
        return list(self.part.costs[edge].over(self.low[f"x{edge}"], self.high[f"x{edge}"]))


def _clash(lower: str, variable: str) -> Step:
    return {"rule": "contradiction", "terms": [["1", lower], ["1", f"{variable}<"]]}


def first_case(part: Part) -> Case:
    """Return the case that holds every equilibrium."""
    ranges: dict[str, tuple[fmpq, fmpq]] = {}
    for e, (cost, reach) in enumerate(zip(part.costs, part.reach, strict=True)):
        ranges[f"x{e}"] = (ZERO, reach)
        ranges[f"c{e}"], ranges[f"d{e}"] = zip(cost.at(ZERO), cost.at(reach), strict=True)
    for i, leg in enumerate(part.legs):
        far = sum((ranges[f"c{e}"][1] + leg.demand * ranges[f"d{e}"][1] for e in leg.edges), ZERO)
        for node in part.nodes(i):
            ranges[f"p{i}.{node}"] = (ZERO, ZERO if node == leg.source else far)
        for e in leg.edges:
            ranges[flow((i, e))], ranges[slack((i, e))] = (ZERO, leg.demand), (ZERO, 2 * far)
    return Case(part, {v: r[0] for v, r in ranges.items()}, {v: r[1] for v, r in ranges.items()})
