"""A trip: a demand from one node to another. A player has one or more."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from asrg.costs.parameters import amounts_summed, as_number
from asrg.errors import InputError
from asrg.limits import check_bits
from asrg.messages import counted, kind_of, located
from asrg.network.names import as_name
from asrg.numbers.rationals import height, short_text


class Trip(NamedTuple):
    """A `demand` to be sent from a `source` to a `target`. A Player checks its trips."""

    source: str
    target: str
    demand: Fraction


def as_amount(value: object) -> Fraction:
    """Return a demand or a toll: an exact number that is not negative."""
    amount = as_number(value)
    if amount.numerator < 0:
        raise InputError(f"{short_text(amount)} is negative")
    return amount


def as_trips(given: object) -> tuple[Trip, ...]:
    """Return the trips in a list of (source, target, demand); those of one pair are added up."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"expected a list of trips, not {kind_of(given)}")
    trips: list[Any] = list(given)
    if not trips:
        raise InputError("the list is empty")
    if not _are_valid(trips):
        trips = [_as_trip(trip, number) for number, trip in enumerate(trips, 1)]
    if len({trip[:2] for trip in trips}) == len(trips):
        return tuple(trips)
    demands: dict[tuple[str, str], list[Fraction]] = {}
    for source, target, demand in trips:
        demands.setdefault((source, target), []).append(demand)
    return tuple(Trip(*pair, amounts_summed(own)) for pair, own in demands.items())


def _are_valid(trips: list[Any]) -> bool:
    """Test a long list that needs no conversion column by column, and each distinct value once."""
    if set(map(type, trips)) != {Trip}:
        return False
    sources, targets, demands = zip(*trips, strict=True)
    if {*map(type, sources), *map(type, targets)} != {str} or set(map(type, demands)) != {Fraction}:
        return False
    amounts = dict(zip(map(id, demands), demands, strict=True)).values()
    try:
        for name in {*sources, *targets}:
            as_name(name)
        check_bits(max(map(height, amounts)))
    except InputError:
        return False
    return all(amount.numerator >= 0 for amount in amounts)


def _as_trip(given: object, number: int) -> Trip:
    with located(f"trip {number}"):
        if not isinstance(given, tuple | list):
            raise InputError(f"expected (source, target, demand), not {kind_of(given)}")
        if len(given) != len(Trip._fields):
            found = counted(len(given), "value")
            raise InputError(f"expected (source, target, demand), not {found}")
        source, target = map(as_name, given[:2])
        with located("demand"):
            return Trip(source, target, as_amount(given[2]))
