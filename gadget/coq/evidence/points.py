"""A listed equilibrium of a certificate, in one of the two forms that Points.v knows."""

from __future__ import annotations

from flint import fmpq_poly

from asrg.errors import UndecidedError
from asrg.numbers.roots import Root, real_roots
from certificates.core.arithmetic.univariate import Interval, Univariate
from certificates.core.proofs.cases import Equilibrium
from certificates.core.proofs.exact import ExactEquilibrium
from gadget.coq.evidence.enclosures import enclosed_solution
from gadget.coq.evidence.solutions import KKTPoint, exact_solution
from gadget.coq.layout import PlacedPart
from gadget.coq.syntax import exact
from gadget.equilibria.locating import locate
from gadget.equilibria.points import ExactPoint, value_at
from gadget.equilibria.supports import grow

_BITS = 128  # As the checker's closing rules ask of an equilibrium.


def solution_of(placed: PlacedPart, listed: Equilibrium) -> KKTPoint:
    """Return the equilibrium with all its variables, or raise UndecidedError."""
    if isinstance(listed, ExactEquilibrium):
        (root,) = roots_within(_in_flint(listed.root.polynomial), listed.root.interval)
        flows = {pair: _in_flint(own) % root.polynomial for pair, own in listed.flows.items()}
        return exact_solution(placed, root, flows)
    bounds = {pair: (exact(a), exact(b)) for pair, (a, b) in listed.enclosure(_BITS).items()}
    try:
        return enclosed_solution(placed, bounds)
    except UndecidedError:  # At a tie, only an exact form will do.
        support = grow(placed.part, {pair for pair, (low, _) in bounds.items() if low > 0})
        point = support and locate(support, [bounds[pair][0] for pair in support.chords], [])
        if not isinstance(point, ExactPoint):
            raise
        return exact_solution(placed, point.root, point.flows)


def roots_within(polynomial: fmpq_poly, ends: Interval) -> list[Root]:
    """Return the real roots in a closed interval."""
    inside = fmpq_poly([-exact(ends[0]), 1]) * fmpq_poly([exact(ends[1]), -1])
    return [root for root in real_roots(polynomial) if value_at(inside, root) >= 0]


def _in_flint(polynomial: Univariate) -> fmpq_poly:
    return fmpq_poly(list(map(exact, polynomial)))
