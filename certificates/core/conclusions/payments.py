"""Bounds on what each player pays in each copy, tolls included. docs/decisions.md argues them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial

from certificates.core.arithmetic.graphs import distances
from certificates.core.arithmetic.univariate import Interval, Univariate, add, multiply, scale
from certificates.core.checker import Proved, ProvedPart
from certificates.core.model.costs import Cost
from certificates.core.model.parts import Part
from certificates.core.model.product import Copy
from certificates.core.proofs.cases import Equilibrium
from certificates.core.proofs.exact import ExactEquilibrium

Paid = dict[str, Interval]
"""Bounds on what some players pay. They coincide only if that is the exact amount."""
Crossing = tuple[int, Fraction, Cost]
"""An edge of a part that a player must take, its demand, and its cost in the part's terms."""


@dataclass(frozen=True)
class Role:
    """What a player does in a copy: its legs, and the edges that it must take."""

    legs: tuple[int, ...]
    crossings: tuple[Crossing, ...]


@dataclass(frozen=True)
class Payments:
    """A player pays its `fixed` amount, and more in some of the copies, part by part."""

    proved: Proved
    bits: int

    @cached_property
    def uncontested(self) -> set[str]:
        """The edges in use that lie in no copy. Their flow never changes."""
        contested = (e for part in self.proved.parts for copy in part.copies for e in copy.edges)
        return self.proved.forced.keys() - contested

    @cached_property
    def fixed(self) -> dict[str, Fraction]:
        """What each player pays on the uncontested edges."""
        game, amounts = self.proved.game, dict.fromkeys(self.proved.game.players, Fraction(0))
        for edge in self.uncontested:
            load = sum(self.proved.forced[edge].values(), Fraction(0))
            for player, demand in self.proved.forced[edge].items():
                amounts[player] += demand * game.edges[edge].charge(player).at(load)[0]
        return amounts

    @cached_property
    def listed(self) -> list[list[list[Paid]]]:
        """For each part, each of its copies and each listed equilibrium, what is paid there."""
        return [
            self._in_copies(k, [partial(_bill, known, self.bits) for known in part.equilibria])
            for k, part in enumerate(self.proved.parts)
        ]

    def least(self, k: int) -> list[list[Paid]]:
        """For each copy of part k, as its one option, the least that is paid in any flow."""
        return self._in_copies(k, [_least_bill])

    def total(self, choice: Sequence[int]) -> Paid:
        """Return what everyone pays when each copy in turn takes the chosen equilibrium."""
        totals = {player: (amount, amount) for player, amount in self.fixed.items()}
        slots = (options for copies in self.listed for options in copies)
        for options, position in zip(slots, choice, strict=True):
            for player, (low, high) in options[position].items():
                totals[player] = (totals[player][0] + low, totals[player][1] + high)
        return totals

    @cached_property
    def roles(self) -> list[list[dict[str, Role]]]:
        """For each part and each of its copies, the players who take part in it."""
        return [[self._roles(part, copy) for copy in part.copies] for part in self.proved.parts]

    def _roles(self, part: ProvedPart, copy: Copy) -> dict[str, Role]:
        legs, crossings = defaultdict(list), defaultdict(list)
        for i, players in enumerate(copy.players):
            for player in players:
                legs[player].append(i)
        for e, edge in enumerate(copy.edges):
            forced = self.proved.forced.get(edge, {})
            load = sum(forced.values(), Fraction(0))
            for player, demand in forced.items():
                cost = (
                    self.proved.game.edges[edge].charge(player).window(load, part.part.ceilings[e])
                )
                crossings[player].append((e, demand, cost.scaled(1 / copy.scale)))
        return {p: Role(tuple(legs[p]), tuple(crossings[p])) for p in [*legs, *crossings]}

    def _in_copies(self, k: int, bills: list[Callable[[Part, Role], Interval]]) -> list[list[Paid]]:
        part = self.proved.parts[k]
        known = [cache(partial(bill, part.part)) for bill in bills]  # Copies share their roles.

        def paid(bill: Callable[[Role], Interval], role: Role, copy: Copy) -> Interval:
            low, high = bill(role)
            return copy.scale * low, copy.scale * high

        return [
            [{player: paid(bill, role, copy) for player, role in roles.items()} for bill in known]
            for copy, roles in zip(part.copies, self.roles[k], strict=True)
        ]


def _bill(known: Equilibrium, bits: int, part: Part, role: Role) -> Interval:
    """Return bounds on the sum of flow times cost, rounded outward to keep them short."""
    pairs = [(i, e) for i in role.legs for e in part.legs[i].edges]
    each = {i: Fraction(1, part.legs[i].count) for i in role.legs}
    if isinstance(known, ExactEquilibrium):  # Irrational flows may add up to a rational bill.
        terms = [(scale(known.flows[i, e], each[i]), e, part.cost(i, e)) for i, e in pairs]
        terms += [((demand,), e, cost) for e, demand, cost in role.crossings]
        modulus = known.root.polynomial
        bill = add(*(multiply(f, _unit_cost(known, e, cost), modulus) for f, e, cost in terms))
        low, high = known.root.enclose(bill, bits)
    else:  # The bill grows with every flow.
        flows = known.enclosure(bits)
        totals = part.totals(flows)
        low, high = (
            sum(
                each[i] * flows[i, e][side] * part.cost(i, e).at(totals[e][side])[0]
                for i, e in pairs
            )
            + sum((d * cost.at(totals[e][side])[0] for e, d, cost in role.crossings), Fraction(0))
            for side in (0, 1)
        )
    unit = Fraction(2) ** (high.numerator.bit_length() - high.denominator.bit_length() - bits)
    return (low, high) if low == high else (low // unit * unit, -(-high // unit) * unit)


def _unit_cost(known: ExactEquilibrium, edge: int, cost: Cost) -> Univariate:
    total = known.total(edge)
    piece = cost.pieces[sum(known.root.sign(add(total, (-b,))) > 0 for b in cost.breakpoints)]
    return piece.at(total, known.root.polynomial)


def _least_bill(part: Part, role: Role) -> Interval:
    """Return the bill on the cheapest paths, if nobody who has a choice adds to the costs."""
    zero = Fraction(0)
    bill = sum((demand * cost.at(zero)[0] for _, demand, cost in role.crossings), zero)
    for i in role.legs:
        leg = part.legs[i]
        arcs = [(*part.ends[e], part.cost(i, e).at(zero)[0]) for e in leg.edges]
        bill += leg.demand / leg.count * distances(arcs, leg.source)[leg.target]
    return bill, bill
