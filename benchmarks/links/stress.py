"""Check the default method on seeded hard games: against twice the digits, and planted answers."""

from collections.abc import Iterator, Mapping
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction

import solver
from benchmarks.links.games import hard_game, planted_game

DIGITS = 20

Numbers = Mapping[str, Decimal | Fraction]


def faults_of_hard_game(seed: int) -> list[str]:
    """Return the numbers that disagree with a solution at twice the digits."""
    game = hard_game(seed)
    found, finer = (solver.solve(game, digits=digits) for digits in (DIGITS, 2 * DIGITS))
    faults = _faults(found, finer.marginal_costs, finer.edge_flows, finer.flows)
    return [*faults, *_wrong_digits(found.costs, finer.costs)]


def faults_of_planted_game(seed: int) -> list[str]:
    """Return the numbers that disagree with the exact equilibrium."""
    game, marginal_costs, flows = planted_game(seed)
    loads = {edge.id: sum(own.get(edge.id, 0) for own in flows.values()) for edge in game.edges}
    return list(_faults(solver.solve(game, digits=DIGITS), marginal_costs, loads, flows))


def _faults(
    found: solver.Solution, marginal_costs: Numbers, loads: Numbers, flows: Mapping[str, Numbers]
) -> Iterator[str]:
    tables = [(found.marginal_costs, marginal_costs), (found.edge_flows, loads)]
    tables += ((found.flows[player], own) for player, own in flows.items())
    for given, true in tables:
        yield from _wrong_digits(given, true)
        for name, error, _ in _errors(given, true):
            if error > found.error_bound:
                yield f"{name} is outside the error bound"


def _wrong_digits(given: Numbers, true: Numbers) -> Iterator[str]:
    for name, error, unit in _errors(given, true):
        if error > unit:
            yield f"{name} has a wrong digit"


def _errors(given: Numbers, true: Numbers) -> list[tuple[str, Decimal, Decimal]]:
    """Return each number's error, and one unit in its last place: zero for a zero."""
    errors = []
    with localcontext(Context(prec=5 * DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN)):
        for name in sorted({*given, *true}):
            number, exact = given.get(name, Decimal(0)), true.get(name, 0)
            if not isinstance(exact, Decimal):
                exact = Decimal(exact.numerator) / exact.denominator
            unit = Decimal(1).scaleb(number.adjusted() + 1 - DIGITS) if number else number
            errors.append((name, abs(number - exact), unit))
    return errors
