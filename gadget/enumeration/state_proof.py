"""The proof by states: assume the symmetry lemma, split into the states, close each by algebra.

No float takes part, so the certificate is the same on every machine.
"""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from gadget.algebra.derivations import Fact, Notebook, in_ring
from gadget.algebra.elimination import System, empty_system, extended, with_case
from gadget.enumeration.symmetry import Bridge
from gadget.kkt.conditions import ONE, Case, Polynomial, Step, first_case, flow, polynomial_data
from gadget.kkt.piecewise import ZERO
from gadget.proofs.by_algebra import close
from gadget.proofs.certificate import PartProof, points_in
from gadget.proofs.inequalities import by_inequalities

# A variable to split, the point, and the variables that already settle the side by the lemma.
_Split = tuple[str, fmpq, list[str]]


def prove_states(bridge: Bridge) -> PartProof:
    """Return the proof. Raises UndecidedError if a state has a continuum that cannot be refuted."""
    part, chains = bridge.part, bridge.chains
    case, proof = first_case(part), PartProof()
    system, equations = empty_system(case), []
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
                equations.append(Fact(name, in_ring(system.ring, polynomial)))
            else:
                case.strict[name] = (st, ZERO)
    notebook = Notebook(case, proof.steps)
    system = extended(notebook, with_case(notebook, system, case, costs=False), equations)
    _branch(case, system, _splits(bridge), proof.steps)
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


def _branch(case: Case, system: System, splits: list[_Split], steps: list[Step]) -> None:
    notebook = Notebook(case, steps)
    if not splits:
        close(notebook, with_case(notebook, system, case), case)
        return
    (variable, point, settled_by), *rest = splits
    if variable[0] == "f" and "costs" not in system.seen:  # Shared by the states of these pieces.
        system = with_case(notebook, system, case)
    if case.high[variable] <= point:
        _branch(case, system, rest, steps)
        return
    step, *children = case.split(variable, point)
    steps.append(step)
    for child in children:
        if settled_by and _against_the_lemma(child, system, [variable, *settled_by], steps):
            settled_by = []  # The other side is the one that holds.
        else:
            _branch(child, system, rest, steps)


def _against_the_lemma(case: Case, system: System, variables: list[str], steps: list[Step]) -> bool:
    """Close the case if the bounds on these few variables contradict the linear equations."""
    strict = {name: bound for name, bound in case.strict.items() if bound[0] in variables}
    notebook = Notebook(replace(case, strict=strict), [])
    bounds = [variable + side for variable in variables for side in "><"]
    closed = by_inequalities(notebook, system, notebook.case, bounds) is True
    steps += notebook.steps if closed else []
    return closed
