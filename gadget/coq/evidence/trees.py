"""Turn the steps of the basic search into a proof by cases for Cases.v.

Coq's rules are fewer. What the search takes for granted (the first ranges, that prices follow
loads, complementarity and idle edges) is spelt out here in sums of facts.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from flint import fmpq

from asrg.errors import UndecidedError
from asrg.numbers.rationals import to_fmpq
from gadget.coq.evidence import boxes
from gadget.coq.evidence.names import Names, derived
from gadget.coq.evidence.solutions import Solution
from gadget.coq.evidence.terms import Term, bound, empty, in_turn, tighten
from gadget.coq.layout import Region
from gadget.coq.syntax import number, numbers
from gadget.equilibria.points import Point, is_same
from gadget.equilibria.supports import grow
from gadget.kkt.conditions import ONE, Case, Step, first_case, flow, slack
from gadget.kkt.paths import distances
from gadget.kkt.piecewise import ZERO


@dataclass
class Branch:
    """A case with the steps that lead to it from the last split, and the facts in scope.

    `known` maps the search's names, and the text of each curve's fact, to references.
    """

    region: Region
    case: Case
    steps: list[str] = field(default_factory=list)
    known: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> Names:
        """Coq's names for the region."""
        return Names(self.region)

    def fork(self) -> Branch:
        """Return a branch of the same case, without steps."""
        return replace(self, case=self.case.copy(), steps=[], known=dict(self.known))

    def new_name(self, label: str) -> int:
        """Return a name that no fact in scope has, and file it under the label."""
        name = derived(len(self.known) + 1)
        self.known[label] = f"Fact {name}"
        return name

    def line(self, e: int, coefficients: Sequence[fmpq], *, equal: bool = False) -> str:
        """Return a reference to the fact that a sum of 1, x, l, l' and x l' is >= 0 or zero."""
        claim = f"Line {self.region.edges[e]} {str(equal).lower()} "
        claim += " ".join(map(number, coefficients) if equal else numbers(coefficients))
        if claim not in self.known:
            self.steps.append(f"Know {self.new_name(claim)} ({claim})")
        return self.known[claim]

    def bound(self, variable: str, side: str, value: fmpq, terms: Sequence[Term]) -> str:
        """Return a bound on a variable of the search."""
        return bound(self.names.variable(variable), side, value, terms)

    def prove(self, bounds: Sequence[tuple[str, str, fmpq, Sequence[Term]]]) -> None:
        """Narrow the case by those of the bounds that are new, and by what follows from them."""
        low, high = self.case.low, self.case.high
        new = [b for b in bounds if (b[2] > low[b[0]] if b[1] == ">" else b[2] < high[b[0]])]
        if new:
            self.steps.append(tighten(self.bound(*each) for each in new))
        for variable, side, value, _ in new:
            (low if side == ">" else high)[variable] = value
        for variable, side, value, _ in new:
            self.follow(variable, side, value)

    def follow(self, variable: str, side: str, value: fmpq, strict: str | None = None) -> None:
        """Prove what `Case.narrow` adds to a bound. `strict` refers to variable > value."""
        case = self.case
        if any(case.low[v] > case.high[v] for v in case.low):
            return
        if variable[0] == "x":
            self.bound_prices(int(variable[1:]), side)
        elif variable[0] in "fs" and side == ">" and (value > 0 or strict):
            other = ("s" if variable[0] == "f" else "f") + variable[1:]
            if case.high[other] > 0:
                name = self.new_name(f"{other} > 0")
                j, e = map(int, variable[1:].split("."))
                absurd = [
                    (ONE, (strict or f"Low {self.names.variable(variable)}", f"Fact {name}")),
                    (value, (f"Fact {name}",)),
                    (-ONE, (self.names.law("complement", j, e),)),
                ]
                self.steps.append(f"Exclude {name} {self.names.variable(other)} ({empty(absurd)})")
                case.high[other] = ZERO

    def bound_prices(self, e: int, side: str) -> None:
        """Bound an edge's price and slope on one side, by their values at the load's bound."""
        ends, sign = (self.case.low, ONE) if side == ">" else (self.case.high, -ONE)
        price, slope = self.case.part.costs[e].at(ends[f"x{e}"])
        facts = [
            (f"c{e}", price, self.line(e, [-sign * price, ZERO, sign, ZERO, ZERO])),
            (f"d{e}", slope, self.line(e, [-sign * slope, ZERO, ZERO, sign, ZERO])),
        ]
        self.steps.append(tighten(self.bound(v, side, q, [(ONE, (f,))]) for v, q, f in facts))
        ends.update({v: q for v, q, _ in facts})


def first_branch(region: Region) -> Branch:
    """Return the case that holds every solution, with the steps that prove its ranges."""
    case = first_case(region.part)
    case.basic = True
    branch, part, names = Branch(region, case), region.part, Names(region)

    def by(law: str, sign: fmpq = ONE) -> list[Term]:
        return [(sign, (law,))]

    def state(bounds: Iterator[tuple[str, str, list[Term]]]) -> None:
        ends = {">": case.low, "<": case.high}
        branch.steps.append(tighten(branch.bound(v, s, ends[s][v], why) for v, s, why in bounds))

    def signs() -> Iterator[tuple[str, str, list[Term]]]:
        for j, e in part.pairs:
            yield flow((j, e)), ">", by(names.law("sign", region.owners[j], e))
            yield flow((j, e)), "<", by(names.law("demand", region.owners[j], e))
            yield slack((j, e)), ">", by(names.law("spare", j, e))
        for j, leg in enumerate(part.legs):
            yield from ((f"p{j}.{v}", ">", by(names.law("distance", j, v))) for v in part.nodes(j))
            yield f"p{j}.{leg.source}", "<", by(names.law("start", j), -ONE)

    edges, sides = range(len(part.ends)), ((">", ONE), ("<", -ONE))
    state(signs())
    state((f"x{e}", side, by(names.law("total", e), sign)) for e in edges for side, sign in sides)
    for e in edges:
        for side, _ in sides:
            branch.bound_prices(e, side)
    for j, leg in enumerate(part.legs):  # No node is farther than the greatest lengths add up to.
        paths: dict[int, list[Term]] = {leg.source: []}
        for e in sorted(leg.edges, key=lambda e: part.ends[e]):
            paths.setdefault(part.ends[e][1], paths[part.ends[e][0]] + by(names.law("slack", j, e)))
        state((f"p{j}.{v}", "<", path) for v, path in paths.items() if path)
    state((slack(pair), "<", by(names.law("slack", *pair))) for pair in part.pairs)
    for j, leg in ((j, leg) for j, leg in enumerate(part.legs) if len(leg.edges) == 1):
        (e,) = leg.edges
        branch.prove([(flow((j, e)), ">", leg.demand, by(names.law("balance", j, leg.source)))])
        least = case.low[f"x{e}"] + leg.demand
        branch.prove([(f"x{e}", ">", least, by(names.law("total", e)))])
    return branch


@dataclass
class Tree:
    """Writes the proof as definitions, one for each subcase, whose names start with the prefix."""

    steps: Iterator[Step]
    points: Sequence[Point]
    solutions: Sequence[Solution]
    prefix: str
    definitions: list[str] = field(default_factory=list)

    def write(self, branch: Branch) -> str:
        """Take the steps that prove the branch, and return the name of its definition."""
        while (last := self._take(branch, next(self.steps))) is None:
            pass
        name = f"{self.prefix}{len(self.definitions)}"
        text = in_turn([*branch.steps, last])
        self.definitions.append(f"Definition {name} : proof line box :=\n  {text}.")
        return name

    def _take(self, branch: Branch, step: Step) -> str | None:
        """Extend the branch by the step, or return Coq's step that ends the branch."""
        if step["rule"] != "sign" and (closing := _crossed(branch)):
            return closing if step["rule"] in ("contradiction", "box") else None
        match step["rule"]:
            case "curve":
                e, given = step["edge"], step["polynomial"]
                found = {frozenset(m.split("*")): _number(c) for m, c in given.items()}
                order = ({"1"}, {f"x{e}"}, {f"c{e}"}, {f"d{e}"}, {f"x{e}", f"d{e}"})
                coefficients = [found.get(frozenset(monomial), ZERO) for monomial in order]
                fact = branch.line(e, coefficients, equal=step["relation"] == "=")
                branch.known[step["name"]] = fact
            case "tighten":
                bounds = step["bounds"]
                branch.prove([(v[:-1], v[-1], _number(q), _terms(branch, t)) for v, q, t in bounds])
            case "idle":
                pair = step["leg"], step["edge"]
                branch.prove([(flow(pair), "<", ZERO, _cut(branch, *pair))])
            case "sign":
                return self._split(branch, step)
            case "contradiction":
                return empty(_terms(branch, step["terms"]))
            case "box":
                return self._box(branch, step)
            case rule:
                raise UndecidedError(f"the search used the rule {rule}, which Coq does not know")
        return None

    def _split(self, branch: Branch, step: Step) -> str:
        (variable,) = step["polynomial"].keys() - {"1"}
        value = -_number(step["polynomial"].get("1", "0"))
        below, above = branch.fork(), branch.fork()
        below.case.high[variable] = above.case.low[variable] = value
        name = above.new_name(step["name"])
        below.follow(variable, "<", value)
        above.follow(variable, ">", value, f"Fact {name}")
        subcases = f"{self.write(below)} {self.write(above)}"
        return f"Split {name} {branch.names.variable(variable)} {number(value)} {subcases}"

    def _box(self, branch: Branch, step: Step) -> str:
        place = next(k for k, p in enumerate(self.points) if is_same(step["equilibrium"], p))
        region, case, known = branch.region, branch.case, self.solutions[place]
        box = boxes.by_gentleness(region, case, known, place)
        pairs = {(j, e) for j, own in enumerate(step["support"]) for e in own}
        if not box and (support := grow(case.part, pairs)):
            box = boxes.by_contraction(region, case, support, known, place)
        if not box:
            raise UndecidedError("an equilibrium could not be isolated by the rules that Coq knows")
        return f"Close ({box})"


def _number(text: str) -> fmpq:
    return to_fmpq(Fraction(text))


def _terms(branch: Branch, terms: Sequence[Sequence[Any]]) -> list[Term]:
    result = []
    for multiplier, *facts in terms:
        factors = tuple(_reference(branch, fact) for fact in facts)
        if isinstance(multiplier, dict):
            ((variable, multiplier),) = multiplier.items()
            factors = (f"Var {branch.names.variable(variable)}", *factors)
        result.append((_number(multiplier), factors))
    return result


def _reference(branch: Branch, fact: str) -> str:
    if fact[-1] in "<>":
        return f"{'Low' if fact[-1] == '>' else 'High'} {branch.names.variable(fact[:-1])}"
    kind = fact.rstrip("0123456789.")
    return branch.known.get(fact) or branch.names.law(kind, *map(int, fact[len(kind) :].split(".")))


def _crossed(branch: Branch) -> str | None:
    """Close a case in which a range is empty. Nothing more was derived once that happened."""
    low, high = branch.case.low, branch.case.high
    crossed = (branch.names.variable(v) for v in low if low[v] > high[v])
    return next((empty([(ONE, (f"Low {v}",)), (ONE, (f"High {v}",))]) for v in crossed), None)


def _cut(branch: Branch, j: int, e: int) -> list[Term]:
    """Add up conservation over nodes that the leg cannot reach, or cannot leave for its target."""
    case, part = branch.case, branch.case.part
    leg, (tail, head) = part.legs[j], part.ends[e]
    lengths = {k: 0 for k in leg.edges if case.high[flow((j, k))] > 0}
    cut_off = part.nodes(j) - distances(part, lengths, leg.source).keys()
    if tail in cut_off:
        return [(-ONE, (branch.names.law("balance", j, v),)) for v in sorted(cut_off) if v <= tail]
    stuck = part.nodes(j) - distances(part, lengths, leg.target, backward=True).keys()
    return [(ONE, (branch.names.law("balance", j, v),)) for v in sorted(stuck) if v >= head]
