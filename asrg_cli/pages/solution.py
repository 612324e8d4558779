"""The page of `solve`."""

from collections.abc import Iterator
from decimal import Decimal

from asrg.messages import counted
from asrg_cli.blocks import Block, first_rows
from asrg_cli.numerals import DIGITS, numeral
from solver import Solution

_MOST_COLUMNS = 12


def solution_page(result: Solution, digits: int | None) -> Iterator[Block]:
    """Yield the equilibrium on parallel links: players, links, and the cost to all."""
    players, links = list(result.costs), result.edge_flows
    rounding = f"; the tables show {DIGITS}" if digits is None else ""
    yield (
        f"{'The' if result.unique else 'An'} equilibrium of {counted(len(players), 'player')} on "
        f"{counted(len(links), 'link')}, by the method {result.method}.\n"
        f"To {counted(result.digits, 'digit')}, flows and marginal costs are within "
        f"{result.error_bound:g} of the truth{rounding}."
    )
    yield from result.notes
    rows = (
        [p, *(numeral(own[p], digits) for own in (result.marginal_costs, result.costs)), str(size)]
        for p, size in result.support_sizes.items()
    )
    yield first_rows(["player", "marginal cost", "cost", "links used"], rows, len(players))
    flows = result.flows if result.flows and 1 < len(players) <= _MOST_COLUMNS else {}
    rows = (
        [link, *(numeral(own.get(link, Decimal(0)), digits) for own in (links, *flows.values()))]
        for link in links
    )
    yield first_rows(["link", "total flow", *flows], rows, len(links))
    if result.flows and len(players) > _MOST_COLUMNS:
        yield "--json has each player's flow on each link."
    yield (
        f"The players form {counted(len(result.types), 'type')}, by the links that they use.\n"
        f"The total cost is {numeral(result.total_cost, digits)}, which is "
        f"{numeral(result.cost_ratio, digits)} times the social optimum."
    )
