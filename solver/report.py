"""From balls to a Solution: round each number, and bound the error of what was rounded."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal
from functools import reduce
from typing import TypeVar

from flint import arb, ctx

from asrg.game import Game
from asrg.reals import decimal_text
from solver.arithmetic import exact_value
from solver.bounds import Bounds
from solver.links import ParallelLinks
from solver.settling import reported
from solver.solution import Solution

Value = TypeVar("Value")

_PLAIN_EXPONENT = 2000  # Past this binary exponent, a power of ten is taken out before rounding.


def describe(
    game: Game, network: ParallelLinks, bounds: Bounds, optimum: arb, *, digits: int, table: bool
) -> Solution:
    """Return the solution that settled bounds give."""
    with ctx.workprec(bounds.bits):
        groups = player_groups(game, network)
        marginal_costs = [rounded(ball, digits) for ball in bounds.marginal_costs]
        costs = [rounded(ball, digits) for ball in bounds.costs]
        idle = rounded(bounds.cheapest, digits)
        loads = [rounded(ball, digits) for ball in bounds.loads]
        printed = [*loads, *marginal_costs, *([idle] if None in groups.values() else [])]

        order = sorted(range(len(loads)), key=bounds.first_users.__getitem__)
        firsts = sorted(bounds.first_users)
        sizes = [bisect_right(firsts, group) for group in range(len(costs))]
        rows = [_row(game, bounds, group, digits) for group in range(len(costs) if table else 0)]
        ties = [ball for ball in reported(bounds, table=False) if ball.contains(0)]
        ratio = bounds.total_cost / optimum if optimum > 0 else arb(1)
        return Solution(
            method="newton",
            digits=digits,
            error_bound=_rounded_up(_largest([_rounding_error(printed, digits), *ties])),
            marginal_costs=_by_player(groups, marginal_costs, idle),
            edge_flows={edge.id: load for edge, load in zip(game.edges, loads, strict=True)},
            flows={p: dict(row) for p, row in _by_player(groups, rows, {}).items()}
            if table
            else None,
            costs=_by_player(groups, costs, Decimal(0)),
            link_order=tuple(game.edges[e].id for e in order),
            support_sizes=_by_player(groups, sizes, 0),
            total_cost=rounded(bounds.total_cost, digits),
            social_optimum=rounded(optimum, digits),
            cost_ratio=rounded(ratio, digits),
            unique=bounds.unique,
            borderline=tuple(
                edge.id
                for e, (edge, first) in enumerate(zip(game.edges, bounds.first_users, strict=True))
                if first and not bounds.flow(first - 1, e).is_zero()
            ),
            assumed_convex=game.assumed_convex,
        )


def player_groups(game: Game, network: ParallelLinks) -> dict[str, int | None]:
    """Return each player's group; a player without demand has none."""
    groups = {demand: group for group, demand in enumerate(network.demands)}
    return {player.id: groups.get(player.demand) for player in game.players}


def rounded(ball: arb, digits: int) -> Decimal:
    """Round the midpoint to significant digits; a ball that holds zero gives zero."""
    if ball.contains(0):
        return Decimal(0)
    mantissa, exponent = ball.mid().man_exp()
    if abs(exponent + mantissa.bit_length()) <= _PLAIN_EXPONENT:
        return Decimal(decimal_text(exact_value(ball), digits))
    with ctx.workprec(ctx.prec + 128):
        shift = int(float(abs(ball.mid()).log() / arb(10).log()))
        scaled = Decimal(decimal_text(exact_value(ball / arb(10) ** shift), digits))
    return scaled.scaleb(shift, Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN))


def _row(game: Game, bounds: Bounds, group: int, digits: int) -> dict[str, Decimal]:
    return {
        edge.id: rounded(bounds.flow(group, e), digits)
        for e, edge in enumerate(game.edges)
        if bounds.first_users[e] <= group
    }


def _by_player(
    groups: Mapping[str, int | None], values: Sequence[Value], idle: Value
) -> dict[str, Value]:
    return {player: idle if group is None else values[group] for player, group in groups.items()}


def _rounding_error(numbers: Iterable[Decimal], digits: int) -> arb:
    """Return 0.505 units in the last place of the largest: a half, and the width of its ball."""
    exponents = [number.adjusted() for number in numbers if number]
    return 505 * arb(10) ** (max(exponents) - digits - 2) if exponents else arb(0)


def _largest(balls: Iterable[arb]) -> arb:
    return reduce(arb.max, (ball.abs_upper() for ball in balls), arb(0))


def _rounded_up(bound: arb) -> Decimal:
    """Return two digits that are certainly no less than the bound."""
    context = Context(prec=2, rounding=ROUND_CEILING, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return context.plus(rounded(bound.abs_upper() * 1.001, 6))
