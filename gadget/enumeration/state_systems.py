"""The paper's states: for each, its equations, Groebner basis, real roots and their fate.

The unknowns are the paper's: x1 and x2 are the first player's flows on s→u and s→v, and y1 and y2
the second's. P1 and P2 are the paths round the bridge, P3 crosses it, and P4 is the link.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

from flint import fmpq_mpoly

from asrg.numbers.rationals import from_fmpq
from asrg.numbers.reals import Real, at_root
from gadget.algebra.ideals import (
    AlgebraicSolution,
    evaluated,
    groebner_basis,
    normal_form,
    primitive,
    real_solutions,
    ring_of,
    substituted,
)
from gadget.enumeration.inequalities import Breach, Inequality, PieceEnd, UnusedPath, UsedPath
from gadget.enumeration.symmetry import Bridge
from gadget.equilibria.points import ExactPoint
from gadget.equilibria.supports import totals_of
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Pair

UNKNOWNS = ("x1", "x2", "y1", "y2")
_PATHS = {"P1": ("su", "ut"), "P2": ("sv", "vt"), "P3": ("su", "uv", "vt"), "P4": ("st",)}
_SUPPORTS = (("P4",), ("P3", "P4"), ("P1", "P2", "P4"), ("P1", "P2", "P3", "P4"))


@dataclass(frozen=True)
class StateSystem:
    """A state's conditions, and every flow of the part in terms of the four unknowns."""

    pieces: tuple[int, ...]
    supports: tuple[tuple[str, ...], ...]
    equations: list[fmpq_mpoly]
    inequalities: list[Inequality]
    flows: dict[Pair, fmpq_mpoly]


@dataclass(frozen=True)
class Candidate:
    """A real root of a state: the first inequality that it breaks, or else its equilibrium."""

    values: dict[str, Real]
    broken: Breach | None
    point: ExactPoint | None


@dataclass(frozen=True)
class SolvedState:
    """A state with its basis and roots. Unless it is `finite`, the roots may not be all."""

    pieces: tuple[int, ...]
    supports: tuple[tuple[str, ...], ...]
    equations: tuple[str, ...]
    basis: tuple[str, ...]
    candidates: tuple[Candidate, ...]
    finite: bool


def state_systems(bridge: Bridge) -> Iterator[StateSystem]:
    """Yield the conditions of every state, derived from the network and its costs."""
    part, ring = bridge.part, ring_of(UNKNOWNS)
    zero = ring.constant(0)
    paths = {
        name: [e for link in links for e in bridge.chains[link]] for name, links in _PATHS.items()
    }
    amounts = [
        {"P1": side, "P2": side, "P3": outer - side, "P4": leg.demand - outer - side}
        for leg, outer, side in zip(part.legs, ring.gens()[::2], ring.gens()[1::2], strict=True)
    ]
    flows = {
        (i, e): sum((amounts[i][name] for name, path in paths.items() if e in path), zero)
        for i, e in part.pairs
    }
    for pieces, marginal, ranges in _piece_states(bridge, flows):
        lengths = [
            {name: sum((marginal[i, e] for e in path), zero) for name, path in paths.items()}
            for i in (0, 1)
        ]
        for supports in product(_SUPPORTS, repeat=2):
            empty, tight, positive, dearer = [], [], [], []
            for i, support in enumerate(supports):
                player = bridge.player_name(i)
                positive.append(UsedPath(player, "P4", amounts[i]["P4"]))
                for name in ("P1", "P3"):
                    excess = lengths[i][name] - lengths[i]["P4"]
                    if name in support:
                        tight.append(excess)
                        positive.append(UsedPath(player, name, amounts[i][name]))
                    else:
                        empty.append(amounts[i][name])
                        dearer.append(UnusedPath(player, name, excess))
            equations = [*map(primitive, empty), *_without(tight, empty)]
            yield StateSystem(pieces, supports, equations, [*positive, *ranges, *dearer], flows)


def _piece_states(
    bridge: Bridge, flows: dict[Pair, fmpq_mpoly]
) -> Iterator[tuple[tuple[int, ...], dict[Pair, fmpq_mpoly], list[Inequality]]]:
    """Yield each choice of cost pieces, with the marginal costs and the ranges that go with it."""
    part, totals = bridge.part, totals_of(bridge.part, flows)
    stretches = [list(enumerate(pairwise(bridge.marks(edges)), 1)) for edges in bridge.classes]
    for chosen in product(*stretches):
        marginal: dict[Pair, fmpq_mpoly] = {}
        ranges: list[Inequality] = []
        for edges, own, (number, (low, high)) in zip(
            bridge.classes, stretches, chosen, strict=True
        ):
            for e in edges:
                piece = part.costs[e].pieces[part.costs[e].piece_at(high)]
                value, slope = (substituted(p, totals[e]) for p in piece[:2])
                marginal |= {(i, e): value + flows[i, e] * slope for i in part.users[e]}
            name, total = bridge.edge_name(edges[0]), totals[edges[0]]
            forced = bridge.split.forced_load(bridge.split.copies[0][0].edges[edges[0]])
            if number > 1:
                ranges.append(PieceEnd(name, number, "below", forced + from_fmpq(low), total - low))
            if number < len(own):
                ranges.append(
                    PieceEnd(name, number, "above", forced + from_fmpq(high), high - total)
                )
        numbers = (n for k, (n, _) in enumerate(chosen) if k < 2 or len(stretches[k]) > 1)
        yield tuple(numbers), marginal, ranges


def solve_states(bridge: Bridge) -> list[SolvedState]:
    """Solve every state exactly: basis, real roots, and the sign of each inequality there."""
    ring, solved = ring_of(UNKNOWNS), []
    for system in state_systems(bridge):
        basis = groebner_basis(ring, system.equations)
        solutions = list(real_solutions(ring, basis))
        candidates: list[Candidate] = []
        for candidate in (_judge(bridge, system, s) for s in solutions if s):
            if all(candidate.values != other.values for other in candidates):
                candidates.append(candidate)
        texts = (tuple(map(str, own)) for own in (system.equations, basis))
        solved.append(
            SolvedState(
                system.pieces,
                system.supports,
                next(texts),
                next(texts),
                tuple(candidates),
                all(solutions),
            )
        )
    return solved


def _without(polynomials: list[fmpq_mpoly], empty: list[fmpq_mpoly]) -> list[fmpq_mpoly]:
    """Use the equations of the empty paths to remove x2 and y2 first, as the paper does."""
    ring, backwards = ring_of(UNKNOWNS), ring_of(UNKNOWNS[::-1])
    basis = groebner_basis(backwards, [p.project_to_context(backwards) for p in empty])
    reduced = (normal_form(p.project_to_context(backwards), basis) for p in polynomials)
    return [primitive(p.project_to_context(ring)) for p in reduced]


def _judge(bridge: Bridge, system: StateSystem, solution: AlgebraicSolution) -> Candidate:
    root = solution.root
    values = {n: at_root(v, root) for n, v in zip(UNKNOWNS, solution.values, strict=True)}
    for inequality in system.inequalities:
        slack = at_root(evaluated(inequality.slack, solution.values, root), root)
        if breach := inequality.breach(slack):
            return Candidate(values, breach, None)
    names = (flow((i, bridge.chains[link][0])) for i in (0, 1) for link in ("su", "sv"))
    flows = [evaluated(f, solution.values, root) for f in system.flows.values()]
    form = dict(zip(names, solution.form, strict=True))
    return Candidate(values, None, ExactPoint.of(bridge.part, root, form, flows))
