"""The page of `solve`."""

from collections.abc import Iterator
from decimal import Decimal

from asrg.files.flow_tables import flow_table_text
from asrg.messages import counted
from asrg_cli.blocks import Block, Table, first_rows
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import DIGITS, numeral
from asrg_cli.pages.network_flow import network_flow_page
from solver import NetworkSolution, Solution

_MOST_COLUMNS = 12


def solution_page(result: Solution | NetworkSolution, digits: int | None) -> Iterator[Block]:
    """Yield the page for either kind of solution."""
    if isinstance(result, Solution):
        return _parallel_page(result, digits)
    return _network_page(result, digits)


def _network_page(result: NetworkSolution, digits: int | None) -> Iterator[Block]:
    """Yield a flow on a network: its gap, the players, and the links."""
    game = result.game
    yield (
        f"A flow of {counted(len(game.players), 'player')} on {counted(len(game.edges), 'link')}, "
        f"with a relative gap of at most {result.relative_gap:g}.\n"
        + ("" if result.uncertified else "The independent checker accepted the proof.\n")
        + "No player can gain more than its regret by rerouting."
    )
    yield from result.notes
    yield from network_flow_page(game, result, digits, regret=result.regret)


def _parallel_page(result: Solution, digits: int | None) -> Iterator[Block]:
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

    def cells(player: str) -> list[str]:
        paid = (numeral(own[player], digits) for own in (result.marginal_costs, result.costs))
        return [*paid, str(result.support_sizes[player])]

    labels = merged_namesakes(players, lambda p: (result.marginal_costs[p], result.costs[p]))
    rows = ([label, *cells(player)] for player, label in labels.items())
    yield first_rows(["player", "marginal cost", "cost", "links used"], rows, len(labels))
    flows = {}
    if result.flows and len(players) > 1 and len(labels) <= _MOST_COLUMNS:
        flows = {label: result.flows[player] for player, label in labels.items()}
    rows = (
        [link, *(numeral(own.get(link, Decimal(0)), digits) for own in (links, *flows.values()))]
        for link in links
    )
    yield first_rows(["link", "total flow", *flows], rows, len(links))
    if result.flows and len(labels) > _MOST_COLUMNS:
        yield "--csv and --json give each player's flow on each link."
    totals = {
        "total cost": result.total_cost,
        "least possible total cost": result.social_optimum,
        "their ratio": result.cost_ratio,
    }
    yield Table(["all players", "value"], [[k, numeral(x, digits)] for k, x in totals.items()])
    yield f"The players form {counted(len(result.types), 'type')}, by the links that they use."


def solution_table(result: Solution | NetworkSolution, digits: int) -> str:
    """Return each player's flow on each link that it uses, as CSV."""
    flows = (result.flows or {}).items()
    return flow_table_text(((1, p, [e], f) for p, own in flows for e, f in own.items()), digits)
