"""A game as the tables of CSV that asrg reads: its edges, its players, and its zones."""

from collections.abc import Iterator, Sequence

from asrg.errors import InputError
from asrg.files.documents import game_from_dict
from asrg.files.flow_tables import as_text, csv_text
from asrg.files.tables.games import read_tables
from asrg.game import Edge, Game, Player
from asrg.messages import quietly
from asrg_cli.formulas import number_text

_Record = dict[str, str]


def game_table(game: Game) -> str:
    """Return the tables, each under its header. The values of any parameters are put in."""
    edges = _table([_edge(edge) for edge in game.edges])
    players = _table([record for player in game.declared_players for record in _trips(player)])
    zones = [[], ["zones"], *([as_text(zone)] for zone in game.zones)] if game.zones else []
    return csv_text([*edges, [], *players, *zones])


def table_losses(game: Game, text: str) -> Iterator[str]:
    """Say in what the game's tables differ from it."""
    if game.bound is not None:
        yield "a table has no place for the bound"
    if game.parameters:
        yield "the tables have the values of the parameters put in"
    try:
        with quietly():
            again = game_from_dict(read_tables(text.removeprefix("\ufeff")))
        if (again.edges, again.players, again.zones) == (game.edges, game.players, game.zones):
            return
    except InputError:
        pass
    yield (
        "some names do not read back from the tables as they are, such as one that needs an "
        "apostrophe in a spreadsheet; --out saves the very game"
    )


def _table(records: Sequence[_Record]) -> list[list[str]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [keys, *([record.get(key, "") for key in keys] for record in records)]


def _edge(edge: Edge) -> _Record:
    record = {"id": as_text(edge.id), "from": as_text(edge.source), "to": as_text(edge.target)}
    record["cost"] = _formula(str(edge.cost))
    if edge.toll:
        record["toll"] = number_text(edge.toll)
    return record | {
        f"cost for {player}": _formula(str(cost)) for player, cost in edge.costs.items()
    }


def _trips(player: Player) -> Iterator[_Record]:
    shared = {"nonatomic": "true"} if player.nonatomic else {}
    if player.count:
        shared["count"] = str(player.count)
    if player.edges is not None:
        shared["edges"] = "; ".join(map(as_text, player.edges))
    for source, target, demand in player.trips:
        yield {
            "fleet" if player.trips[1:] else "id": as_text(player.id),
            "from": as_text(source),
            "to": as_text(target),
            "demand": number_text(demand),
            **shared,
        }


def _formula(text: str) -> str:
    """Keep a spreadsheet from running a cost as its own formula, or from making a date of it."""
    if as_text(text) == text or text.replace(".", "").isdigit():
        return text
    return f"0 + {text}"
