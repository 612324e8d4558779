"""Reduce a case's equations to a few in the flows alone, writing each step down."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from flint import fmpq_mpoly_ctx

from gadget.algebra.derivations import Fact, Notebook, data_of, in_ring
from gadget.algebra.ideals import (
    substituted,
)
from gadget.kkt.conditions import ONE, Case, equations, flow, number_text
from gadget.kkt.parts import Pair

# Variables are eliminated in this order, so that flows are the ones left.
_ORDER = "cdpsxf"


@dataclass(frozen=True)
class System:
    """A case's equations: `pivots` each give one variable by later ones, `rest` bind the flows.

    `seen` names what has been taken in, so that subcases add only what is new to them. On a kink
    a slack's equation has a free slope in it, and gives way to two `inequalities`.
    """

    ring: fmpq_mpoly_ctx
    pivots: dict[int, Fact]
    rest: tuple[Fact, ...]
    seen: frozenset[str]
    inequalities: tuple[Fact, ...] = ()

    @property
    def divisors(self) -> list[Fact]:
        """The pivots, in the order in which one pass of division eliminates them all."""
        return [self.pivots[position] for position in sorted(self.pivots)]


def empty_system(case: Case) -> System:
    """Return the system with no equations, in the case's variables."""
    names = sorted(case.low, key=lambda name: _ORDER.index(name[0]))
    return System(fmpq_mpoly_ctx.get(tuple(names), "lex"), {}, (), frozenset())


def extended(notebook: Notebook, system: System, facts: Iterable[Fact]) -> System:
    """Return the system with more equations. Each becomes a pivot if it can."""
    system = replace(system, pivots=dict(system.pivots))
    waiting, rest, names = list(facts), list(system.rest), system.ring.names()
    seen = system.seen | {fact.name for fact in waiting}
    while waiting:
        first, solves = _lead_of(fact := waiting.pop(0), names)
        if first in system.pivots or not solves:
            later = [system.pivots[k] for k in sorted(system.pivots) if k >= first]
            if not (simpler := notebook.simplify(fact, later)):
                continue
            first, solves = _lead_of(fact := simpler, names)
        if solves:
            system.pivots[first] = fact
            if names[first][0] == "f":  # It may make another equation linear.
                waiting, rest = waiting + rest, []
        else:
            rest.append(fact)
    return replace(system, rest=tuple(rest), seen=seen)


def with_case(
    notebook: Notebook,
    system: System,
    case: Case,
    *,
    costs: bool = True,
    ignored: Container[int] = (),
) -> System:
    """Return the system with all that the case has fixed.

    Each total must be on one polynomial piece of each cost, or at a kink. The costs of the
    `ignored` edges are left out, with their slacks.
    """
    part, pins = case.part, case.pins()
    named = {} if "costs" in system.seen else equations(part)
    fixed = [v for v in case.low if v[0] in "fsp"] + [f"x{e}" for e in pins]
    fixed += [f"{kind}{k}" for e in pins for k in part.curves_on[e] for kind in "cd"]
    new = {f"{v}=": {(v,): ONE, (): -case.low[v]} for v in fixed if case.low[v] == case.high[v]}
    new |= {name: p for name, p in named.items() if not name.startswith("slack")}
    facts = [Fact(n, in_ring(system.ring, p)) for n, p in new.items() if n not in system.seen]
    if costs and "costs" not in system.seen:
        pieces = [case.pieces(k)[0][2] for k in range(len(part.costs))]
        for k, e in ((k, e) for k, e in enumerate(part.carriers) if e not in pins):
            if e in ignored:
                continue
            for kind, function in zip("cd", part.costs[k].pieces[pieces[k]], strict=False):
                total = in_ring(system.ring, {(f"x{e}",): ONE})
                p = in_ring(system.ring, {(f"{kind}{k}",): ONE}) - substituted(function, total)
                facts.append(
                    notebook.state("curve", p, edge=k, polynomial=data_of(p), relation="=")
                )
        # Potentials are fixed along the simplest edges first, which keeps factors in sight.
        degrees = [len(cost.coefficients[n]) for cost, n in zip(part.costs, pieces, strict=True)]
        inequalities: list[Fact] = []
        for (i, e), k in sorted(part.curve.items(), key=lambda item: degrees[item[1]]):
            slack = Fact(f"slack{i}.{e}", in_ring(system.ring, named[f"slack{i}.{e}"]))
            if e in pins and case.width(f"d{k}") and part.legs[i].nu:
                inequalities += _without_slope(notebook, case, (i, e), slack)
            elif e in pins or e not in ignored:
                facts.append(slack)
        system = replace(system, seen=system.seen | {"costs"}, inequalities=tuple(inequalities))
    return extended(notebook, system, facts)


def _without_slope(notebook: Notebook, case: Case, pair: Pair, slack: Fact) -> list[Fact]:
    """Derive what a slack's equation says with the least slope in it, and with the greatest."""
    d, f, count = f"d{case.part.curve[pair]}", flow(pair), case.part.legs[pair[0]].count
    facts = []
    for side, sign, slope in ((">", 1, case.low[d]), ("<", -1, case.high[d])):
        product = in_ring(slack.polynomial.context(), {(d, f): ONE, (f,): -slope})
        terms = [["1", d + side, f"{f}>"], [str(-sign * count), slack.name]]
        terms += [[number_text(case.low[f]), d + side]] if case.low[f] else []
        facts.append(
            notebook.state("derive", sign * (product - count * slack.polynomial), terms=terms)
        )
    return facts


def _lead_of(fact: Fact, names: Sequence[str]) -> tuple[int, bool]:
    """Return the equation's first variable, and whether it gives that in terms of later ones.

    A flow must be given linearly.
    """
    lead = fact.polynomial.monomial(0)
    first = next(compress(range(len(lead)), lead), len(lead))
    if sum(filter(None, lead)) != 1:
        return first, False
    return first, names[first][0] != "f" or fact.polynomial.total_degree() == 1
