"""The words of a network's picture: flows on the edges, cost functions, and players' journeys."""

from collections.abc import Iterator, Mapping, Sequence

from asrg.costs.cost import Cost
from asrg.game import Game
from asrg.messages import listed
from asrg.network.members import Edge, Player
from asrg.numbers.rationals import as_fraction
from asrg.numbers.reals import Real
from asrg_cli.formulas import Formula, amount_formula, formula, number_text, shown_pieces
from asrg_cli.listing.flows import Flow
from asrg_cli.listing.namesakes import merged_namesakes
from asrg_cli.numerals import is_visible, numeral
from asrg_cli.pictures.canvas import INK, TEXT_COLOURS, name
from asrg_cli.pictures.networks.lines import INDENT, letters
from asrg_cli.pictures.networks.lines import Line as Line

DIGITS = 5

_LONGEST_INLINE = 20
_LONGEST_END = 8
_MOST_TRIPS = 3


def player_colours(game: Game) -> dict[str, str]:
    """Return a colour for each player, or nothing if there are too many to list on an edge."""
    few = len(game.players) <= len(TEXT_COLOURS)
    return dict(zip((p.id for p in game.players), TEXT_COLOURS, strict=False)) if few else {}


def flow_lines(flow: Flow, edge: str, colours: Mapping[str, str], digits: int) -> list[Line]:
    """Return each flow beside its player's name, or the total if the players have no `colours`."""
    if len(colours) < 2 or not flow.flows:
        load = flow.edge_flows.get(edge, Real())
        return [(numeral(load, digits), INK)] if is_visible(load) else []
    flows = ((player, flow.flows[player].get(edge, Real())) for player in colours)
    return [(f"{name(p, 12)}: {numeral(f, digits)}", colours[p]) for p, f in flows if is_visible(f)]


def journey_lines(game: Game, colours: Mapping[str, str]) -> list[Line]:
    """Return what each player sends, if the players are few, and the zones."""
    players = game.declared_players if len(game.declared_players) <= 2 * len(TEXT_COLOURS) else ()
    lines = [(f"{_who(p)} {_journey(p)}", colours.get(p.id, INK)) for p in players]
    for parameter, value in game.parameters.items():
        lines.append((formula(parameter, [parameter], after=f" = {number_text(value)}"), INK))
    if game.zones:
        zones = listed([name(zone) for zone in game.zones], 8)
        lines.append((f"zones, which no path passes through: {zones}", INK))
    return lines


def _who(player: Player) -> str:
    crowd = f"each of the {player.count:,} players " if player.count else ""
    return f"{crowd}{name(player.id)}{' (nonatomic)' * player.nonatomic} sends"


def _journey(player: Player) -> str:
    if len(player.trips) > _MOST_TRIPS:
        return f"{numeral(player.demand, DIGITS)} on {len(player.trips):,} trips"
    return ", ".join(
        f"{numeral(demand, DIGITS)} from {name(source)} to {name(target)}"
        for source, target, demand in player.trips
    )


def cost_labels(edges: Sequence[Edge]) -> tuple[dict[str, list[Line]], list[Line]]:
    """Return the costs that fit on their edges, and a line under the picture for each other one."""
    inline: dict[str, list[Line]] = {}
    below: dict[tuple[Formula, ...], list[str]] = {}
    for edge in edges:
        texts = tuple(_cost_texts(edge))
        if len(texts) <= 3 and max(map(letters, texts)) <= _LONGEST_INLINE:
            inline[edge.id] = [(text, INK) for text in texts]
        else:
            below.setdefault(texts, []).append(name(edge.id))
    notes = []
    for texts, ids in below.items():
        head = f"cost of {listed(ids, 8)}:"
        lines = [head] * bool(texts[1:]) + [
            _led(INDENT if texts[1:] else f"{head} ", t) for t in texts
        ]
        notes += [(line, INK) for line in lines]
    return inline, notes


def _led(words: str, text: Formula) -> Formula:
    return formula(text.expression, text.parameters, words + text.before, text.after)


def _cost_texts(edge: Edge) -> Iterator[Formula]:
    yield from _pieces(edge.cost)
    for player, label in merged_namesakes(list(edge.costs), edge.costs.get).items():
        yield from (_led(f"for {name(label)}: ", text) for text in _pieces(edge.costs[player]))
    if edge.toll:
        yield _led("toll ", amount_formula(edge.toll))


def _pieces(cost: Cost) -> Iterator[Formula]:
    """Yield each piece as it was typed, or rounded and marked if its numbers are long."""
    pieces = list(shown_pieces(cost))
    for (upto, text), rounded in pieces:
        if upto and upto[_LONGEST_END:] and not cost.parameters:
            upto = numeral(as_fraction(upto), 6)
        reach = (f" up to {upto}" if upto else " beyond") * (len(pieces) > 1)
        yield formula(rounded or text, dict(cost.parameters), "≈ " * bool(rounded), reach)
