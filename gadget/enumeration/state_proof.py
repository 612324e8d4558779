"""The proof by states: assume the symmetry lemma, split into the states, close each by algebra.

No float takes part, so the certificate is the same on every machine.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from flint import fmpq

from gadget.algebra.derivations import Fact, Notebook, in_ring
from gadget.algebra.elimination import System, empty_system, extended, with_case
from gadget.algebra.simplex import nonnegative_combination
from gadget.enumeration.symmetry import Bridge
from gadget.kkt.conditions import (
    ONE,
    Case,
    Polynomial,
    Step,
    first_case,
    flow,
    linear_equations,
    number_text,
    polynomial_data,
)
from gadget.kkt.piecewise import ZERO
from gadget.proofs.by_algebra import close
from gadget.proofs.certificate import PartProof, points_in

# A variable to split, the point, and the variables that already settle the side by the lemma.
_Split = tuple[str, fmpq, list[str]]


@dataclass
class _Lemma:
    """The linear equations, the lemma's among them. The same few clashes with them recur."""

    equations: dict[str, Polynomial]
    _known: dict[str, list[fmpq] | None] = field(default_factory=dict)

    def refutation(self, bounds: tuple[tuple[str, str, fmpq, bool], ...]) -> list[fmpq] | None:
        """Return multipliers for the bounds, some strict, and the equations, which sum to 0 > 0."""
        if (key := str(bounds)) not in self._known:
            mark: Polynomial = {("weight",): ONE}
            vectors = [
                {(v,): sign, (): -sign * point} | (mark if strict else {})
                for v, side, point, strict in bounds
                for sign in [ONE if side == ">" else -ONE]
            ]
            vectors += [
                {m: s * c for m, c in p.items()} for p in self.equations.values() for s in (1, -1)
            ]
            found, size = nonnegative_combination([*vectors, {(): ONE, **mark}], mark), len(bounds)
            self._known[key] = found and found[:size] + [
                a - b for a, b in zip(found[size:-1:2], found[size + 1 :: 2], strict=True)
            ]
        return self._known[key]


def prove_states(bridge: Bridge) -> PartProof:
    """Return the proof. Raises UndecidedError if a state has a continuum that cannot be refuted."""
    part, chains = bridge.part, bridge.chains
    case, proof = first_case(part), PartProof()
    system, equations, known = empty_system(case), [], linear_equations(part, part.pairs)
    for i in range(len(part.legs)):
        su, sv, ut, vt, st = (flow((i, chains[link][0])) for link in ("su", "sv", "ut", "vt", "st"))
        lemma: list[tuple[Polynomial, str]] = [
            ({(su,): ONE, (vt,): -ONE}, "="),
            ({(sv,): ONE, (ut,): -ONE}, "="),
            ({(st,): ONE}, ">"),
        ]
        for polynomial, relation in lemma:
            name = f"assumption{len(proof.assumptions)}"
            data = polynomial_data(polynomial)
            proof.assumptions.append(
                {"label": "symmetry lemma", "polynomial": data, "relation": relation}
            )
            if relation == "=":
                known[name] = polynomial
                equations.append(Fact(name, in_ring(system.ring, polynomial)))
            else:
                case.strict[name] = (st, ZERO)
    notebook = Notebook(case, proof.steps)
    system = extended(notebook, with_case(notebook, system, case, costs=False), equations)
    _branch(case, system, _Lemma(known), _splits(bridge), proof.steps)
    proof.add(points_in(proof.steps))
    return proof


def _splits(bridge: Bridge) -> list[_Split]:
    splits: list[_Split] = []
    for edges in bridge.classes:
        for point in bridge.marks(edges)[1:-1]:
            first = f"x{edges[0]}"
            splits.append((first, point, []))
            others = (e for e in edges[1:] if point in bridge.part.costs[e].breakpoints)
            splits += [(f"x{e}", point, [first]) for e in others]
    outer, direct, side, cross = bridge.classes
    for i in range(len(bridge.part.legs)):
        free = [flow((i, side[0])), flow((i, cross[0]))]
        splits += [(variable, ZERO, []) for variable in free]
        splits += [(flow((i, e)), ZERO, free) for e in (*side[1:], *cross[1:], *outer)]
        splits += [(flow((i, e)), ZERO, [flow((i, direct[0]))]) for e in direct]
    return splits


def _branch(
    case: Case, system: System, lemma: _Lemma, splits: list[_Split], steps: list[Step]
) -> None:
    notebook = Notebook(case, steps)
    if not splits:
        close(notebook, with_case(notebook, system, case), case)
        return
    (variable, point, settled_by), *rest = splits
    if (
        variable[0] == "f" and not settled_by and not rest[0][2]
    ):  # Before each player's first split.
        system = with_case(notebook, system, case)
    if case.high[variable] <= point:
        _branch(case, system, lemma, rest, steps)
        return
    step, *children = case.split(variable, point)
    steps.append(step)
    for child in children:
        if settled_by and (closing := _against_the_lemma(child, lemma, [variable, *settled_by])):
            steps.append(closing)
            settled_by = []  # The other side is the one that holds.
        else:
            _branch(child, system, lemma, rest, steps)


def _against_the_lemma(case: Case, lemma: _Lemma, variables: list[str]) -> Step | None:
    """Return the step that closes the case, if bounds on these variables contradict the lemma."""
    bounds = [
        (v + side, v, side, end[v], False)
        for v in variables
        for side, end in ((">", case.low), ("<", case.high))
    ]
    bounds += [
        (name, v, ">", point, True) for name, (v, point) in case.strict.items() if v in variables
    ]
    weights = lemma.refutation(tuple(bound[1:] for bound in bounds))
    if weights is None:
        return None
    names = [*(name for name, *_ in bounds), *lemma.equations]
    terms = [
        [number_text(weight), name] for weight, name in zip(weights, names, strict=True) if weight
    ]
    return {"rule": "contradiction", "terms": terms}
