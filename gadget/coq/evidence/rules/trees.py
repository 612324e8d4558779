"""Walk a certificate's proof of completeness, and write each step as Coq takes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import prod

from flint import fmpq_poly

from asrg.errors import UndecidedError
from certificates.core.arithmetic import polynomials
from certificates.core.proofs.cases import Fact
from certificates.core.proofs.leaves import LEAVES
from certificates.core.proofs.rules import RULES
from certificates.core.reading import number
from gadget.coq.evidence import hints
from gadget.coq.evidence.rules import boxes, gaps, monotone, replies, roots
from gadget.coq.evidence.rules.branches import Branch, first_branch
from gadget.coq.evidence.solutions import KKTPoint
from gadget.coq.evidence.terms import sum_text
from gadget.coq.layout import PlacedPart
from gadget.coq.syntax import exact, nested
from gadget.kkt.conditions import Step


@dataclass
class Tree:
    """Definitions, of which `root` is the proof, and the polynomials that its variables t mean."""

    root: str
    definitions: list[str] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)


def translate(
    placed: PlacedPart, known: Sequence[KKTPoint], steps: Sequence[Step], prefix: str
) -> Tree:
    """Return steps that the checker has accepted as definitions, one for each subcase.

    Their names start with the prefix. Raises UndecidedError at a step that Coq could not follow.
    """
    walk = _Walk(known, iter(steps), prefix, Tree(f"{prefix}0"))
    walk.open.append((walk.tree.root, first_branch(placed)))
    while walk.open:
        name, branch = walk.open.pop()
        while (ending := walk.take(branch)) is None:
            pass
        walk.tree.definitions.append(f"Definition {name} : proof :=\n  {branch.text(ending)}.")
    walk.tree.definitions.reverse()  # Coq reads a subcase before its case.
    return walk.tree


@dataclass
class _Walk:
    known: Sequence[KKTPoint]
    steps: Iterator[Step]
    prefix: str
    tree: Tree
    open: list[tuple[str, Branch]] = field(default_factory=list)
    named: int = 0

    def take(self, branch: Branch) -> str | None:
        """Extend the branch by the next step, or return Coq's step that splits or closes it."""
        if ending := branch.clash():
            self._skip_a_case()
            return ending
        step = dict(next(self.steps))
        match rule := step.pop("rule"):
            case "derive":
                branch.derive(step["name"], step["terms"])
            case "vanish":
                fact, why = branch.fact(step["fact"]), branch.combination(step["terms"])
                RULES[rule](branch.case, step)
                branch.steps.append(f"Vanish {branch.new_fact(step['name'])} {fact} {why}")
            case "curve":
                _along_curve(branch, step)
            case "tighten":
                branch.tighten((v[:-1], v[-1], number(q), why) for v, q, why in step["bounds"])
            case "idle" | "unused":
                edges = [step["edge"]] if rule == "idle" else step["edges"]
                replies.avoid(branch, step["leg"], edges)
            case "reply":
                replies.reply(branch, step)
            case "define":
                self._define(branch, step)
            case "gap":
                return gaps.gap(branch, step)
            case "sign":
                tie = step.get("tie", "below")
                opening, halves = branch.split(step["name"], step["polynomial"], tie)
                return " ".join([opening, *self._opened(halves)])
            case "factors":
                return self._factors(branch, step)
            case _:
                return self._closing(branch, rule, step)
        return None

    def _closing(self, branch: Branch, rule: str, step: Step) -> str:
        if rule == "contradiction":
            return f"Empty {branch.combination(step['terms'])}"
        if rule == "roots":
            return roots.roots(branch, step, self.known)
        closers = {"monotone": monotone.monotone, "parallel": monotone.parallel, "box": boxes.box}
        if rule not in closers:
            raise UndecidedError(f"the certificate uses the rule {rule}, which Coq does not know")
        place = step["equilibrium"]
        return f"Only {place} ({closers[rule](branch, step, self.known[place])})"

    def _opened(self, branches: Sequence[Branch]) -> list[str]:
        """Put subcases first in line, and return the names that their proofs will have."""
        names = [f"{self.prefix}{self.named + k + 1}" for k in range(len(branches))]
        self.named += len(branches)
        self.open += reversed(list(zip(names, branches, strict=True)))
        return names

    def _skip_a_case(self) -> None:
        """Pass over the steps for a case that is empty before the certificate says so."""
        waiting = 1
        while waiting:
            step = next(self.steps)
            if step["rule"] in LEAVES or (step["rule"] == "gap" and gaps.closes(step)):
                waiting -= 1
            elif step["rule"] in ("sign", "factors"):
                waiting += len(step["factors"]) - 1 if "factors" in step else 1

    def _define(self, branch: Branch, step: Step) -> None:
        branch.meaning = polynomials.read(step["polynomial"], branch.case.low)
        form = branch.polynomial(branch.meaning)
        self.tree.forms += [form] * (form not in self.tree.forms)
        place = self.tree.forms.index(form)
        RULES["define"](branch.case, step)
        branch.form = f"t{place}"
        branch.steps.append(f"Define {branch.new_fact(step['name'])} {place}")
        fact = branch.fact(step["name"])
        branch.tell([("t", ">", [(1, fact)]), ("t", "<", [(-1, fact)])])

    def _factors(self, branch: Branch, step: Step) -> str:
        """Coq takes the factors off one by one, until a constant is left that cannot be zero."""
        case, source = branch.case, branch.fact(step["fact"])
        factors = [(polynomials.read(data, case.low), power) for data, power in step["factors"]]
        rests = [polynomials.ONE]
        for factor, power in reversed(factors):
            rests.append(polynomials.multiply(rests[-1], polynomials.power(factor, power)))
        monomial, c = next(iter(rests.pop().items()))
        ratio = case.equation(step["fact"])[monomial] / c
        cases, name = RULES["factors"](case, step), branch.new_fact(step["name"])
        heads = []
        for (factor, power), proof in zip(
            factors, self._opened(list(map(branch.fork, cases))), strict=True
        ):
            rest = branch.polynomial(polynomials.combine([(ratio, rests.pop())]))
            heads.append(
                f"Factor {name} {source} {branch.polynomial(factor)} {power} {rest} {proof}"
            )
            source = branch.fact(step["name"])
        return nested(heads, f"(Empty {sum_text([(-1 / ratio, source)])})")


def _along_curve(branch: Branch, step: Step) -> None:
    e, (low, high) = step["edge"], branch.range(f"x{step['edge']}")
    claim, cost = polynomials.read(step["polynomial"], branch.case.low), branch.placed.part.costs[e]
    pieces = []
    for price, slope, _ in (cost.pieces[k] for *_, k in cost.over(low, high)):
        values = {"x": fmpq_poly([0, 1]), "c": price, "d": slope}
        terms = (
            prod((values[v[0]] for v in m), start=fmpq_poly([exact(c)])) for m, c in claim.items()
        )
        pieces.append(sum(terms, fmpq_poly()))
    fact = Fact(claim, step["relation"])
    branch.state("AlongCurve", str(e), step["name"], fact, hints.hint(pieces, low, high))
