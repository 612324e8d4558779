"""From balls to a Solution: round each number, and bound the error of what was rounded."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, Context, Decimal
from functools import reduce
from typing import TypeVar

from flint import arb, ctx

from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.numbers.precision import working_precision
from asrg.numbers.rationals import height, to_fmpq
from asrg.numbers.reals import decimal_text
from asrg.teams import by_player_id, for_each_player, teams_of
from solver.arithmetic import exact_value
from solver.certified.bounds import EquilibriumBounds
from solver.certified.settling import reported
from solver.links import ParallelLinks
from solver.prices import Flow, price
from solver.solution import Solution

Value = TypeVar("Value")

_PLAIN_EXPONENT = 2000  # Past this binary exponent, a power of ten is taken out before rounding.


def describe(
    game: Game,
    network: ParallelLinks,
    bounds: EquilibriumBounds,
    optimum: arb,
    *,
    digits: int,
    table: bool,
) -> Solution:
    """Return the solution that settled bounds give."""
    with working_precision(bounds.bits):
        groups = _team_groups(game, network)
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
        return Solution(
            game=game,
            method="newton",
            digits=digits,
            error_bound=_rounded_up(_largest([_rounding_error(printed, digits), *ties])),
            marginal_costs=_by_player(game, groups, marginal_costs, idle),
            edge_flows={edge.id: load for edge, load in zip(game.edges, loads, strict=True)},
            flows={p: dict(row) for p, row in _by_player(game, groups, rows, {}).items()}
            if table
            else None,
            costs=_by_player(game, groups, costs, Decimal(0)),
            link_order=tuple(game.edges[e].id for e in order),
            support_sizes=_by_player(game, groups, sizes, 0),
            total_cost=rounded(bounds.total_cost, digits),
            social_optimum=rounded(optimum, digits),
            cost_ratio=_ratio(bounds.total_cost, optimum, digits),
            unique=bounds.unique,
            borderline=tuple(
                edge.id
                for e, (edge, first) in enumerate(zip(game.edges, bounds.first_users, strict=True))
                if first and not bounds.flow(first - 1, e).is_zero()
            ),
            assumed_convex=game.assumed_convex,
        )


def with_flow(
    solution: Solution,
    game: Game,
    network: ParallelLinks,
    bounds: EquilibriumBounds,
    optimum: arb,
    flow: Flow,
    *,
    method: str,
    table: bool,
) -> Solution:
    """Put another method's flow into a solution; its error is its distance from the bounds."""
    digits, players = solution.digits, [player.id for player in game.players]
    edges, groups = [edge.id for edge in game.edges], for_each_player(_team_groups(game, network))
    with working_precision(bounds.bits + 2 * max(height(amount) for row in flow for amount in row)):
        prices = price(network, flow)
        rows = [[arb(to_fmpq(amount)) for amount in row] for row in flow]
        marginal_costs = [reduce(arb.min, own) for own in prices.marginal_costs]
        costs = [sum(map(arb.__mul__, row, prices.levels), arb(0)) for row in rows]
        total_cost = sum(costs, arb(0))

        pairs = list(zip(prices.loads, bounds.loads, strict=True))
        for group, marginal, row in zip(groups, marginal_costs, rows, strict=True):
            pairs.append(
                (marginal, bounds.cheapest if group is None else bounds.marginal_costs[group])
            )
            if group is not None:
                pairs += ((amount, bounds.flow(group, e)) for e, amount in enumerate(row))
        rounding = _rounding_error((rounded(found, digits) for found, _ in pairs), digits)
        distance = _largest(found - true for found, true in pairs)

        def named(names: list[str], balls: list[arb]) -> dict[str, Decimal]:
            return {name: rounded(ball, digits) for name, ball in zip(names, balls, strict=True)}

        flows = {
            player: {edge: amount for edge, amount in named(edges, row).items() if amount}
            for player, row in zip(players, rows, strict=True)
        }
        return replace(
            solution,
            method=method,
            error_bound=_rounded_up(distance + rounding),
            marginal_costs=named(players, marginal_costs),
            edge_flows=named(edges, prices.loads),
            flows=flows if table else None,
            costs=named(players, costs),
            total_cost=rounded(total_cost, digits),
            cost_ratio=_ratio(total_cost, optimum, digits),
        )


def _ratio(total_cost: arb, optimum: arb, digits: int) -> Decimal:
    return rounded(total_cost / optimum if optimum > 0 else arb(1), digits)


def _team_groups(game: Game, network: ParallelLinks) -> dict[range, int | None]:
    """Return each team's group; one without demand has none."""
    groups = {demand: group for group, demand in enumerate(network.demands)}
    return {team: groups.get(game.players[team[0]].demand) for team in teams_of(game).values()}


def rounded(ball: arb, digits: int) -> Decimal:
    """Round the midpoint to significant digits; a ball that holds zero gives zero."""
    if not ball.is_finite():
        raise UndecidedError("a number of the solution could not be enclosed")
    if ball.contains(0):
        return Decimal(0)
    mantissa, exponent = ball.mid().man_exp()
    if abs(exponent + mantissa.bit_length()) <= _PLAIN_EXPONENT:
        return Decimal(decimal_text(exact_value(ball), digits))
    with working_precision(ctx.prec + 128):
        shift = int(float(abs(ball.mid()).log() / arb(10).log()))
        scaled = Decimal(decimal_text(exact_value(ball / arb(10) ** shift), digits))
    return scaled.scaleb(shift, Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN))


def _row(game: Game, bounds: EquilibriumBounds, group: int, digits: int) -> dict[str, Decimal]:
    return {
        edge.id: rounded(bounds.flow(group, e), digits)
        for e, edge in enumerate(game.edges)
        if bounds.first_users[e] <= group
    }


def _by_player(
    game: Game, groups: Mapping[range, int | None], values: Sequence[Value], idle: Value
) -> dict[str, Value]:
    return by_player_id(game, {t: idle if k is None else values[k] for t, k in groups.items()})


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
