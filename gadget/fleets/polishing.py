"""From an equilibrium in floats to one of a hundred digits, by Newton's method on its paths.

The residuals are exact and the steps are floats, so each step gains about ten digits. Nothing is
proved here: however far this comes, the checker works out the bounds that follow.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import networkx
import numpy
from flint import fmpq, nmod_mat

from asrg.assignment.evidence import OriginPath
from asrg.assignment.network import Model
from asrg.numbers.rationals import from_fmpq
from asrg.workers.deadline import Deadline
from gadget.fleets.routing import Path, RoutedTrip, Routing

BITS = 384  # Flows are known to the square or cube root of the gap, and 30 digits are printed.
_GOAL = 2.0 ** (32 - BITS)  # The relative excess of a path that rounding to BITS can explain
_MOST_STEPS = 60
_PATIENCE = 6  # Steps without progress; a path that falls empty or enters costs one or two.
_MOST_UNKNOWNS = 4000  # A dense system of this size takes about a second.
_PRIME = 2**61 - 1  # Ranks modulo it are the true ones, but for a negligible chance.
_SIMPLE = 64  # Flows that no cost fixes are printed, so they should be 1/3 and not 0.3333333333.


class _Shift(NamedTuple):
    """Flow that moves onto a `path` from its trip's `main` one, and the `signs` of that by edge."""

    trip: RoutedTrip
    path: Path
    main: Path
    signs: dict[int, int]


def routing_of(model: Model, flows: Mapping[str, list[OriginPath]]) -> Routing:
    """Return flows in floats as exact ones that carry every demand."""
    trips = []
    for number, group in enumerate(model.groups):
        found: dict[tuple[str, str], dict[Path, Fraction]] = defaultdict(dict)
        for origin, path, amount in flows[group.first.id]:
            simple = Fraction(amount).limit_denominator(_SIMPLE)
            close = abs(simple - amount) < 1e-12 * amount
            found[origin, model.game.edges[path[-1]].target][path] = (
                simple if close else Fraction(amount)
            )
        for source, target, demand in group.first.trips:
            if amounts := found.get((source, target)):
                amounts[_main(amounts)] += demand - sum(amounts.values())
                trips.append(RoutedTrip(number, source, target, amounts))
    return Routing(model, trips)


def polish(routing: Routing, deadline: Deadline) -> bool:
    """Bring the routing nearer to an equilibrium; return whether it got all its digits."""
    least, best, waited = numpy.inf, _copied(routing.trips), 0
    for _ in range(_MOST_STEPS):
        own, totals = routing.loads()
        prices, unit = _rounded(routing.marginal_costs(own, totals))
        excess = _excess(routing, prices)
        if excess <= _GOAL or waited == _PATIENCE // 2:
            excess = max(excess, _add_cheapest_paths(routing, prices, excess))
        if excess < least / 2 or excess <= _GOAL:
            least, best, waited = excess, _copied(routing.trips), 0
        elif not all(all(trip.amounts.values()) for trip in routing.trips):
            least, waited = excess, 0  # The paths were too few, so the record was none.
        if excess <= _GOAL or (waited := waited + 1) > _PATIENCE or deadline.passed:
            break
        shifts = _independent_shifts(routing)
        if not 0 < len(shifts) <= _MOST_UNKNOWNS:
            break
        residuals = [_price(shift, prices[shift.trip.group]) * unit for shift in shifts]
        if not _move(shifts, _newton(routing, shifts, residuals, own, totals)):
            break
    routing.trips = best
    return bool(least <= _GOAL)


def snapped(routing: Routing) -> Routing | None:
    """Return the routing with each amount as a short fraction, if all are that near to one."""
    trips = _copied(routing.trips)
    for trip in trips:
        demand = sum(trip.amounts.values(), Fraction(0))
        for path, amount in trip.amounts.items():
            trip.amounts[path] = (amount / demand).limit_denominator(2 ** (BITS // 3)) * demand
            if abs(trip.amounts[path] - amount) * 2 ** (BITS * 5 // 6) > demand:
                return None
        if sum(trip.amounts.values()) != demand:
            return None
    return Routing(routing.model, trips)


def _copied(trips: list[RoutedTrip]) -> list[RoutedTrip]:
    return [replace(trip, amounts={p: f for p, f in trip.amounts.items() if f}) for trip in trips]


def _main(amounts: dict[Path, Fraction]) -> Path:
    return max(amounts, key=amounts.__getitem__)


def _rounded(prices: list[list[fmpq]]) -> tuple[list[list[int]], Fraction]:
    """Return the prices as whole numbers of a unit, and that unit. Their sums then stay short."""
    least = min((price for own in prices for price in own if price), default=fmpq(1))
    unit = fmpq(2) ** (least.p.bit_length() - least.q.bit_length() - BITS)
    return [[int((price / unit).floor()) for price in own] for own in prices], from_fmpq(unit)


def _price(shift: _Shift, prices: list[int]) -> int:
    return sum(sign * prices[e] for e, sign in shift.signs.items())


def _excess(routing: Routing, prices: list[list[int]]) -> float:
    """Return the most by which a trip's paths differ in marginal cost, relative to the dearest."""
    most = 0.0
    for trip in routing.trips:
        if len(trip.amounts) > 1:
            lengths = [sum(prices[trip.group][e] for e in path) for path in trip.amounts]
            most = max(most, (max(lengths) - min(lengths)) / (max(lengths) or 1))
    return most


def _add_cheapest_paths(routing: Routing, prices: list[list[int]], excess: float) -> float:
    """Give each trip its cheapest path if that is clearly better; return the greatest such gain."""
    most = 0.0
    for (group, source), trips in routing.by_origin().items():
        graph: Any
        graph, own = routing.network_from(group, source), prices[group]

        def length(_tail: str, _head: str, keys: Any, own: list[int] = own) -> int | None:
            return min((own[e] for e in keys), default=None)

        found: Any = networkx.single_source_dijkstra(graph, source, weight=length)
        for trip in trips:
            paid = min(sum(own[e] for e in path) for path in trip.amounts)
            if (gain := (paid - found[0][trip.target]) / (paid or 1)) > 1000 * max(excess, _GOAL):
                arcs = pairwise(found[1][trip.target])
                path = tuple(min(graph[tail][head], key=own.__getitem__) for tail, head in arcs)
                trip.amounts[path], most = Fraction(0), max(most, gain)
    return most


def _independent_shifts(routing: Routing) -> list[_Shift]:
    """Return shifts that span all changes which a cost can tell, on the fullest paths possible."""
    candidates: dict[Hashable, dict[frozenset[tuple[int, int]], _Shift]] = defaultdict(dict)
    shifts = [
        _Shift(trip, path, main, _signs(path, main))
        for trip in routing.trips
        if len(trip.amounts) > 1 and (main := _main(trip.amounts))
        for path in trip.amounts
        if path != main
    ]
    for shift in sorted(shifts, key=lambda shift: -shift.trip.amounts[shift.path]):
        felt = frozenset(item for item in shift.signs.items() if item[0] in routing.rising)
        candidates[routing.owner(shift.trip.group)].setdefault(felt, shift)
    chosen = []
    for own in candidates.values():
        rows = {e: row for row, e in enumerate({e for felt in own for e, _ in felt})}
        matrix, listed = nmod_mat(len(rows), len(own), _PRIME), list(own.values())
        for column, felt in enumerate(own):
            for e, sign in felt:
                matrix[rows[e], column] = sign
        (echelon, rank), column = matrix.rref(), 0
        for row in range(rank):
            while not int(echelon[row, column]):
                column += 1
            chosen.append(listed[column])
    return chosen


def _signs(path: Path, main: Path) -> dict[int, int]:
    ours, theirs = set(path), set(main)
    return dict.fromkeys(ours - theirs, 1) | dict.fromkeys(theirs - ours, -1)


def _newton(
    routing: Routing,
    shifts: list[_Shift],
    residuals: list[Fraction],
    own: list[dict[int, fmpq]],
    totals: list[fmpq],
) -> list[float]:
    """Return the amounts of the shifts that would cancel the residuals if all were linear."""
    groups, planned = routing.model.groups, routing.model.network.planned
    slopes, bends = numpy.zeros((2, len(totals)))
    for e in routing.rising:
        curve, x = routing.curves[e], totals[e]
        slopes[e], bends[e] = (float(a(x) / b(x)) for a, b in curve.ratios[curve.piece_at(x)][1:])
    rates = numpy.tile(slopes * (2 if planned else 1), (len(groups), 1))
    for group, rate in enumerate(rates):
        for e, amount in routing.felt(group, own[group], totals).items():
            rate[e] += float(amount) * bends[e]
    signs = numpy.zeros((len(shifts), len(totals)))
    for row, shift in zip(signs, shifts, strict=True):
        row[list(shift.signs)] = list(shift.signs.values())
    of = numpy.array([shift.trip.group for shift in shifts])
    jacobian = (signs * rates[of]) @ signs.T * [groups[group].size for group in of]
    for owner in {routing.owner(group) for group in of.tolist()} - {None}:
        mine = numpy.flatnonzero(of == owner)
        jacobian[numpy.ix_(mine, mine)] += (signs[mine] * slopes) @ signs[mine].T
    scale = numpy.sqrt(numpy.diag(jacobian))
    scale[scale == 0] = 1
    system, wanted = jacobian / scale / scale[:, None], -numpy.array(residuals, float) / scale
    try:
        steps = numpy.linalg.solve(system, wanted)
    except numpy.linalg.LinAlgError:
        steps = numpy.linalg.lstsq(system, wanted)[0]
    return list(map(float, steps / scale))


def _move(shifts: list[_Shift], steps: list[float]) -> bool:
    """Make the shifts, and drop the paths that fall empty. Return whether that was possible."""
    if not numpy.isfinite(steps).all():
        return False
    for (trip, path, main, _), step in zip(shifts, steps, strict=True):
        size = trip.amounts[main]
        unit = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - BITS)
        amount = max(round(Fraction(step) / unit) * unit, -trip.amounts[path])
        trip.amounts[path] += min(amount, size)
        trip.amounts[main] -= min(amount, size)
    for trip, *_ in shifts:
        trip.amounts = {path: amount for path, amount in trip.amounts.items() if amount}
    return True
