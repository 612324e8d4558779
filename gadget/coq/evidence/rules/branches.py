"""A case of the certificate's proof, with the steps that give Coq the very same case.

The checker narrows some ranges of its own accord: prices follow loads, and a positive flow has no
slack. Coq is told to do so in steps of their own.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from certificates.core import reading
from certificates.core.arithmetic import polynomials
from certificates.core.arithmetic.polynomials import Polynomial
from certificates.core.proofs.cases import Case, Fact, kkt_system
from certificates.core.proofs.rules import RULES
from gadget.coq.evidence import names
from gadget.coq.evidence.terms import Multiple, polynomial_text, sum_text, tighten
from gadget.coq.layout import PlacedPart
from gadget.coq.syntax import exact, listing, nested
from gadget.kkt.conditions import flow, slack
from gadget.kkt.piecewise import Interval

Bound = tuple[str, str, Fraction]
"""A variable, the side ">" or "<", and a number."""


@dataclass
class Branch:
    """The checker's case, and Coq's steps to it from the last split.

    `derived` has the identifier of each fact that a step has named. If the variable t is defined,
    `form` is its identifier, and `meaning` the polynomial that it stands for.
    """

    placed: PlacedPart
    case: Case
    steps: list[str] = field(default_factory=list)
    derived: dict[str, str] = field(default_factory=dict)
    serial: int = 0
    form: str = ""
    meaning: Polynomial = field(default_factory=dict)

    def fork(self, case: Case) -> Branch:
        """Return a branch for a subcase, without steps."""
        return replace(self, case=case, steps=[], derived=dict(self.derived))

    def text(self, ending: str) -> str:
        """Return the proof that takes the steps, and then splits or closes the case."""
        return nested((f"Then ({step})" for step in self.steps), f"({ending})", "\n  ")

    def range(self, name: str) -> Interval:
        """Return a variable's bounds, in FLINT's numbers."""
        return exact(self.case.low[name]), exact(self.case.high[name])

    def variable(self, name: str) -> str:
        """Return the identifier of a variable."""
        return self.form if name == "t" else names.variable(name)

    def fact(self, name: str) -> str:
        """Return the identifier of a fact, of a law or of a present bound."""
        if name in self.derived:
            return self.derived[name]
        if name[-1] in "<>=":
            return names.bound_on(self.variable(name[:-1]), name[-1])
        return names.variable(name)

    def new_fact(self, name: str) -> int:
        """Return Coq's name for a fact that the certificate is about to call so."""
        self.serial += 1
        number, self.derived[name] = names.derived(self.serial)
        return number

    def polynomial(self, polynomial: Polynomial) -> str:
        """Return a polynomial as Coq has it."""
        return polynomial_text(polynomial, self.variable)

    def combination(self, terms: Sequence[Sequence[Any]]) -> str:
        """Return a combination, which is given as a certificate has it."""
        multiples: list[Multiple] = []
        products = []
        for multiplier, *facts in terms:
            if len(facts) == 1 and not isinstance(multiplier, dict):
                multiples.append((reading.number(multiplier), self.fact(facts[0])))
                continue
            data = multiplier if isinstance(multiplier, dict) else {"1": multiplier}
            factor = self.polynomial(polynomials.read(data, self.case.low))
            products.append(f"Times {factor} {listing(map(self.fact, facts))}")
        return sum_text(multiples, products)

    def derive(self, name: str, terms: Sequence[Sequence[Any]]) -> None:
        """Name a combination."""
        why, fact = self.combination(terms), self.case.combination(terms)
        self.steps.append(f"Derive {self.new_fact(name)} {why}")
        self.case.facts[name] = fact

    def state(self, rule: str, subject: str, name: str, fact: Fact, hint: str) -> None:
        """Add a fact that a test of signs proves, about an edge or about one variable."""
        sign = "Zero" if fact.relation == "=" else "Nonnegative"
        claim = f"({sign}, {self.polynomial(fact.polynomial)})"
        self.steps.append(f"{rule} {self.new_fact(name)} {subject} {claim} {hint}")
        self.case.facts[name] = fact

    def is_new(self, name: str, side: str, point: Fraction) -> bool:
        """Return whether a bound is better than the present one."""
        return point > self.case.low[name] if side == ">" else point < self.case.high[name]

    def narrow(self, step: str, bounds: Sequence[Bound]) -> None:
        """Take a step that proves these bounds, unless there are none."""
        if bounds:
            self.steps.append(step)
            with self._following(self.case):
                for bound in bounds:
                    self.case.narrow(*bound)

    def tighten(self, bounds: Iterable[tuple[str, str, Fraction, Any]]) -> None:
        """Prove those of the bounds that are new, each by a combination."""
        new = [bound for bound in bounds if self.is_new(*bound[:3])]
        proved = ((self.variable(v), side, q, self.combination(why)) for v, side, q, why in new)
        self.narrow(tighten(proved), [bound[:3] for bound in new])

    def tell(self, bounds: Iterable[tuple[str, str, list[Multiple]]]) -> None:
        """Prove to Coq bounds that the checker's case has already."""
        ends = {">": self.case.low, "<": self.case.high}
        proved = ((self.variable(v), side, ends[side][v], sum_text(why)) for v, side, why in bounds)
        self.steps.append(tighten(proved))

    def split(self, name: str, data: Any, tie: str = "below") -> tuple[str, list[Branch]]:
        """Return the start of Coq's step for the rule `sign`, and the two subcases."""
        polynomial = polynomials.read(data, self.case.low)
        cases = RULES["sign"](self.case, {"name": name, "polynomial": data, "tie": tie})
        opening = f"Sign {self.new_fact(name)} {self.polynomial(polynomial)}"
        halves = list(map(self.fork, cases))
        why: list[Multiple] = [(1, self.fact(name))]
        for half, side in zip(halves, "<>", strict=True):
            match [(monomial, c) for monomial, c in polynomial.items() if monomial]:
                case [((variable,), 1)]:
                    with half._following(self.case, {variable: why}):
                        if half.case.range(variable) != self.case.range(variable):
                            half.tell([(variable, side, why)])
        return f"{opening} {str(tie == 'above').lower()}", halves

    def clash(self) -> str | None:
        """Return the step that closes the case if a range is empty. The loads come first."""
        low, high = self.case.low, self.case.high
        crossed = (v for v in low if low[v] > high[v])
        ends = ([(1, self.fact(v + side)) for side in "<>"] for v in crossed)
        return next((f"Empty {sum_text(both)}" for both in ends), None)

    @contextmanager
    def _following(
        self, earlier: Case, strict: dict[str, list[Multiple]] | None = None
    ) -> Iterator[None]:
        """After the block, add the steps for what `Case.narrow` has drawn from the new bounds."""
        old_low, old_high = dict(earlier.low), dict(earlier.high)
        yield
        low, high, reasons = self.case.low, self.case.high, strict or {}
        for e in range(len(self.case.part.ends)):
            if (low[x := f"x{e}"], high[x]) != (old_low[x], old_high[x]):
                self.steps.append(f"Reprice {e}")
        for j, e in self.case.part.pairs:
            both = flow((j, e)), slack((j, e))
            for in_use, (own, other) in (("true", both), ("false", both[::-1])):
                if high[other] <= 0 < old_high[other] and (low[own] > 0 or own in reasons):
                    why = sum_text([] if low[own] > 0 else reasons[own])
                    self.steps.append(f"Complement {j} {e} {in_use} {why}")


def first_branch(placed: PlacedPart) -> Branch:
    """Return the case that holds every solution, with the steps that prove its ranges."""
    part = placed.proved.part
    branch, edges = (
        Branch(placed, kkt_system(part, placed.proved.equilibria)),
        range(len(part.ends)),
    )

    def by(law: str, *places: int, sign: int = 1) -> list[Multiple]:
        return [(sign, law + "_".join(map(str, places)))]

    def signs() -> Iterator[tuple[str, str, list[Multiple]]]:
        for pair in part.pairs:
            yield flow(pair), ">", by("sign", *pair)
            yield flow(pair), "<", by("demand", *pair)
            yield slack(pair), ">", by("spare", *pair)
        for j, leg in enumerate(part.legs):
            yield from ((f"p{j}.{v}", ">", by("distance", j, v)) for v in part.balances(j))
            yield f"p{j}.{leg.source}", "<", by("start", j, sign=-1)

    branch.tell(signs())
    sides = (">", 1), ("<", -1)
    branch.tell((f"x{e}", side, by("total", e, sign=sign)) for e in edges for side, sign in sides)
    branch.steps += [f"Reprice {e}" for e in edges]
    for j, leg in enumerate(part.legs):  # No node is farther than the greatest lengths add up to.
        paths: dict[int, list[Multiple]] = {leg.source: []}
        for e in placed.upwards(j):
            paths.setdefault(part.ends[e][1], paths[part.ends[e][0]] + by("slack", j, e))
        branch.tell((f"p{j}.{v}", "<", path) for v, path in paths.items() if path)
    branch.tell((slack(pair), "<", by("slack", *pair)) for pair in part.pairs)
    return branch
