"""What TNTP and GMNS files have in common: links with a formula for the delay, and trips."""

import heapq
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from asrg.costs.cost import Cost, as_cost
from asrg.costs.expression import add, multiply, power
from asrg.errors import InputError
from asrg.messages import counted, kind_of, listed, located, printable, quoted, warn
from asrg.network.trips import Trip
from asrg.numbers.amounts import amount_text
from asrg.numbers.polynomials import constant, polynomial
from asrg.numbers.rationals import as_fraction, fraction_text, is_infinite, short_text

Factors = Mapping[str, Fraction]
"""The time that a unit of "toll" or of "distance" is worth, for those that are given."""

_PLACES = 40  # Published numbers have fewer decimals.
_DECIMALS = 10**_PLACES
_USUAL_POWER = 8  # Up to here a cost is written down directly, for speed.


class Road(NamedTuple):
    """A road that takes time · (1 + b · (x / capacity)^power), the formula known as BPR.

    The numbers are the file's text, since some are needed only with a factor, or not at all.
    """

    line: int
    id: str
    source: str
    target: str
    time: str
    capacity: str
    b: str
    power: str
    length: str | None
    toll: str


@dataclass(frozen=True)
class RoadNetwork:
    """The links, the nodes that no path may pass through, and the factors that the file gives.

    In GMNS, trips run between areas, and `members` has the nodes of each.
    """

    links: list[Road]
    zones: list[str]
    factors: Factors = field(default_factory=dict)
    members: Mapping[str, list[str]] | None = None

    def contents(self, factors: Factors) -> dict[str, Any]:
        """Return the edges and the zones as a game file has them, without the closed links."""
        links = [link for link in self.links if not is_infinite(link.time)]
        closed = (link for link in self.links if is_infinite(link.time))
        report("an infinite time closes {}", closed)
        if "toll" not in factors:
            report(
                "the toll is passed over on {}; --toll-factor says what time it is worth",
                (link for link in links if not is_zero(link.toll)),
            )
        edges = []
        for link in links:
            with located(f"line {link.line}, link {quoted(link.id)}"):
                cost = _cost(link, _worth(link.length, "length", factors.get("distance")))
                toll = _worth(link.toll, "toll", factors.get("toll"))
            edges.append(
                {"id": link.id, "from": link.source, "to": link.target, "cost": cost, "toll": toll}
            )
        nodes = {node for link in links for node in (link.source, link.target)}
        return {"edges": edges, "zones": [zone for zone in self.zones if zone in nodes]}


@dataclass(frozen=True)
class Demand:
    """The trips, in the order of their file, and the factors that it gives."""

    trips: list[Trip]
    factors: Factors = field(default_factory=dict)
    is_between_zones: bool = False

    def largest(self, count: int | None) -> list[Trip]:
        """Return so many of the largest trips, or all; of equal ones the first are kept."""
        if count is None:
            return self.trips
        if isinstance(count, bool) or not hasattr(count, "__index__"):
            raise InputError(f"'largest' must be a whole number, not {kind_of(count)}")
        if count < 1:
            raise InputError("'largest' must be at least 1")
        places = range(len(self.trips))
        kept = heapq.nlargest(int(count), places, key=lambda at: self.trips[at].demand)
        return [self.trips[at] for at in sorted(kept)]


def trips_between(entries: Iterable[tuple[int, str, str, str]]) -> list[Trip]:
    """Return the trips that use a link, from the line, origin, destination and amount of each."""
    numbers: dict[str, Fraction] = {}  # A large table repeats its amounts many times over.
    trips: dict[tuple[str, str], Trip] = {}
    for line, source, target, text in entries:
        if (amount := numbers.get(text)) is None:
            with located(f"line {line}"):
                amount = numbers[text] = as_fraction(text)
        if not (sign := amount.numerator):
            continue
        if sign < 0 or (source, target) in trips:
            fault = "is negative" if sign < 0 else "is given twice"
            pair = printable(f"from {source} to {target}")
            raise InputError(f"line {line}: the demand {pair} {fault}")
        trips[source, target] = Trip(source, target, amount)
    if inside := [source for source, target in trips if source == target]:
        amount = sum((trips.pop((zone, zone)).demand for zone in inside), Fraction(0))
        warn(
            f"trips from a zone to itself use no link, so a demand of {amount_text(amount)} is "
            f"passed over, in {counted(len(inside), 'zone')}: {listed([*map(quoted, inside)], 5)}"
        )
    return list(trips.values())


def as_factor(value: object, name: str) -> Fraction:
    """Return the factor of "toll" or "distance"."""
    with located(f"the {name} factor"):
        if (factor := as_fraction(value)) < 0:
            raise InputError(f"{short_text(factor)} is negative")
    return factor


def chosen_factors(network: Factors, trips: Factors, given: Factors) -> Factors:
    """Return the given factors, and for the others those of the two files, which must agree."""
    for name, factor in network.items():
        if name not in given and trips.get(name, factor) != factor:
            raise InputError(
                f"the {name} factor is {amount_text(factor)} in the network's file, but "
                f"{amount_text(trips[name])} in that of the trips; choose with --{name}-factor"
            )
    return {**network, **trips, **given}


def link_id(source: str, target: str, seen: Counter[str]) -> str:
    """Return "1->3" for the first link from 1 to 3, and "1->3#2" for the second."""
    seen[name := f"{source}->{target}"] += 1
    return f"{name}#{seen[name]}" if seen[name] > 1 else name


def report(fate: str, links: Iterable[Road]) -> None:
    """Warn of what happens to some links, if there are any. Their ids take the place of {}."""
    if names := [quoted(link.id) for link in links]:
        warn(fate.format(listed(names, 5)))


def is_zero(cell: str) -> bool:
    """Tell whether a cell is empty or holds 0, without asking that it be a number."""
    return not cell.lower().partition("e")[0].strip("+-0.")


def _worth(cell: str | None, name: str, factor: Fraction | None) -> Fraction:
    if not factor:
        return Fraction(0)
    if cell is None:
        raise InputError(f"a factor for its {name} is given, but no {name}")
    with located(name):
        return factor * as_fraction(cell)


def _cost(link: Road, extra: Fraction) -> Cost:
    time, b, exponent = map(as_fraction, (link.time, link.b, link.power))
    if not exponent:
        return as_cost(constant(time * (1 + b) + extra))
    if not time or not b or is_infinite(link.capacity):
        return as_cost(constant(time + extra))
    if (size := as_fraction(link.capacity)) <= 0:
        raise InputError(f"its capacity is {short_text(size)}, and must be positive")
    if exponent.denominator == 1 and 0 < exponent <= _USUAL_POWER:
        gap = [Fraction(0)] * (exponent.numerator - 1)
        top = as_fraction(time * b / size**exponent.numerator)
        cost = as_cost(polynomial([time + extra, *gap, top]))
    else:
        ratio = power(polynomial([Fraction(0), 1 / size]), exponent)
        cost = as_cost(add(multiply(constant(time * b), ratio), constant(time + extra)))
    typed = "{}*(1 + {}*(x/{})^{})".format(*map(_typed, (time, b, size, exponent)))
    return cost.as_typed(f"{typed} + {_typed(extra)}" if extra else typed)


def _typed(number: Fraction) -> str:
    """Write a number exactly: as a decimal if it is a short one, and else in brackets."""
    if number >= 0 and not _DECIMALS % number.denominator and number < _DECIMALS:
        whole, rest = divmod(number.numerator * (_DECIMALS // number.denominator), _DECIMALS)
        return f"{whole}.{rest:0{_PLACES}}".rstrip("0").rstrip(".")
    return f"({fraction_text(number)})"
