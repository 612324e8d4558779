"""Load and save games and flows."""

import gc
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from pathlib import Path

from asrg.errors import InputError
from asrg.files.builtin import builtin_or_file
from asrg.files.documents import Changes, game_from_dict, game_to_dict, game_with_players
from asrg.files.flows import EVERYBODY, equilibria_in, flow_from_dict, picked
from asrg.files.other_formats import refuse_other_document, refuse_other_format
from asrg.files.roads.network import Demand, Factors, RoadNetwork, as_factor, chosen_factors
from asrg.files.syntax import json_text, parse_json, parse_toml, toml_text
from asrg.files.text_files import STANDARD_INPUT, PathLike, path_text, read_text, write_atomically
from asrg.fleets import Shares, shared_out, with_fleets
from asrg.game import Game, Player, Trip, require_game
from asrg.messages import in_file, kind_of, quietly
from asrg.numbers.rationals import NumberLike

__all__ = [
    "game_from_dict",
    "game_to_dict",
    "load_flow",
    "load_game",
    "read_text",
    "save_game",
    "write_atomically",
]

_TABLE_SUFFIXES = (".csv", ".tsv")
_JSON_START = re.compile(r"\s*\{")
_TOML_LINE = re.compile(r"^ *+(?:\[\[? *+(?:edges|links|players|flows)|(?:edges|links) *+=)", re.M)


def load_game(
    path: PathLike,
    *,
    players: PathLike | None = None,
    encoding: str | None = None,
    largest: int | None = None,
    fleets: Shares | None = None,
    toll_factor: NumberLike | None = None,
    distance_factor: NumberLike | None = None,
    parameters: Changes = None,
) -> Game:
    """Read and validate a game from JSON, TOML, CSV tables, or a road network in TNTP or GMNS.

    `path` may also be "-" for standard input, or the name of a built-in game if no file has it.
    The table of players follows that of the edges, or is the file `players`, as a road network's
    trips always are. `largest` keeps only that many of the trips. `encoding` names the code page of
    files that are not Unicode.

    `fleets` shares the trips as `with_fleets` does. The two factors are the time that a unit of a
    road's toll and of its length is worth, and override those in the files. `parameters` gives
    other values to some of the game's parameters.

    Bad input raises InputError, which names the place. Whatever is passed over, guessed or unusable
    is an InputWarning.

    >>> load_game("paper-T")
    <Game: 6 edges, 2 players>
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file or of a built-in game, not {kind_of(path)}")
    if path == players == STANDARD_INPUT:
        raise InputError("standard input can hold the edges or the players' own file, not both")
    given = {"toll": toll_factor, "distance": distance_factor}
    factors = {name: as_factor(value, name) for name, value in given.items() if value is not None}
    data, place = _read(builtin_or_file(path), encoding), path_text(path)
    more = None if players is None else _read(players, encoding)
    if players is not None:
        _check_pair(data, place, more, path_text(players))
        place = f"{place} with {path_text(players)}"
    with in_file(place), _without_collections():
        # A choice among the trips leaves some links unused, and that is no slip.
        is_excerpt = isinstance(data, RoadNetwork) and largest is not None
        if isinstance(data, RoadNetwork) and isinstance(more, Demand) and more.is_between_zones:
            from asrg.files.roads.gmns_nodes import between_nodes

            data, trips = between_nodes(data, more.trips)
            more = Demand(trips)
        data = _with_roads(data, more, factors)
        if isinstance(more, Demand) and isinstance(data, dict):
            trips = more.largest(largest)
            travellers = _pairs(trips) if fleets is None else shared_out(trips, fleets)
            with quietly() if is_excerpt else nullcontext():
                return game_with_players(data, travellers, parameters)
        if largest is not None:
            raise InputError("'largest' picks among TNTP trips or GMNS demand, and there are none")
        game = game_from_dict(_joined(data, more), parameters)
        return game if fleets is None else with_fleets(game, fleets)


@contextmanager
def _without_collections() -> Iterator[None]:
    """Pause Python's search for cycles, which would take a third of the time on a large network."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _check_pair(edges: object, first: str, players: object, second: str) -> None:
    if isinstance(edges, Demand):
        return
    if not (
        isinstance(players, Demand)
        or (isinstance(players, dict) and {*players} - {"zones"} == {"players"})
    ):
        raise InputError(f"{second}: expected players and nothing else")
    if not (isinstance(edges, RoadNetwork) or (isinstance(edges, dict) and "players" not in edges)):
        raise InputError(f"{first}: expected edges alone, since the players have their own file")


def _with_roads(data: object, more: object, factors: Factors) -> object:
    """Return a road network as a game file would have it, and any other data as it is."""
    if isinstance(data, Demand):
        raise InputError("these are trips; give the network first, and them as its players")
    of_trips = more.factors if isinstance(more, Demand) else {}
    if not isinstance(data, RoadNetwork):
        if wanted := [name for name, factor in {**of_trips, **factors}.items() if factor]:
            raise InputError(f"a {wanted[0]} factor is for a road network in TNTP or GMNS format")
        return data
    if more is None:
        raise InputError(
            "a road network has no players; name its file of trips with --players, "
            "or in Python with players="
        )
    return data.contents(chosen_factors(data.factors, of_trips, factors))


def _pairs(trips: list[Trip]) -> list[Player]:
    return [Player(f"{trip.source}_to_{trip.target}", *trip) for trip in trips]


def _joined(data: object, more: object) -> object:
    """Return the contents of both files, which must hold edges and players between them."""
    if not isinstance(data, dict):
        return data
    if isinstance(more, dict):
        if data.get("zones") and "zones" in more:
            raise InputError("both files list zones; keep one list")
        data |= more
    if {*data} - {"zones", "parameters"} == {"edges"}:
        raise InputError(
            "there are edges but no 'players'; list them, each with a 'demand', "
            "after the edges or in a second file"
        )
    if {*data} - {"zones", "parameters"} == {"players"}:
        raise InputError("there are players but no 'edges'; list them, each with a 'cost'")
    return data


def load_flow(path: PathLike, *, equilibrium: int | None = None) -> dict[str, dict[str, Fraction]]:
    """Read each player's flow on each edge from a flow file, or from a command's JSON or CSV.

    `equilibrium` picks one of several that the file lists, counting from 1. If the file has only
    the total on each edge, as a TNTP flow file has, these stand under the player "".
    """
    from asrg.files.roads.tntp import is_tntp, read_tntp_flows, starts_with_header

    text = read_text(path)
    with in_file(path_text(path)):
        if not text or text.isspace():
            raise InputError("the file is empty")
        if is_tntp(text) or _suffix(path) == ".tntp" or starts_with_header(text):
            return picked([{EVERYBODY: read_tntp_flows(text)}], equilibrium)
        parse = _parser(text, _suffix(path))
        if parse is _read_tables:
            from asrg.files.flow_tables import read_flow_table

            return picked(read_flow_table(text), equilibrium)
        return flow_from_dict(picked(equilibria_in(parse(text)), equilibrium))


def save_game(game: Game, path: PathLike, *, plain: bool = False) -> None:
    """Write a game with every number exact: as TOML if the name ends in .toml, or else as JSON.

    Parameters are kept, unless the file is to be `plain`: then their values are put in.
    """
    require_game(game)
    if _suffix(path) in _TABLE_SUFFIXES:
        raise InputError(f"{path_text(path)}: a game is saved as .json or .toml, not as a table")
    write = toml_text if _suffix(path) == ".toml" else json_text
    write_atomically(path, write(game.to_dict(plain=plain)))


def _suffix(path: PathLike) -> str:
    return Path(path).suffix.lower()


def _read(path: PathLike, encoding: str | None) -> object:
    """Parse a file in the format that its name gives, or else the one that it looks like."""
    text, suffix = read_text(path, encoding=encoding), _suffix(path)
    with in_file(path_text(path)), _without_collections():
        if not text or text.isspace():
            raise InputError("the file is empty")
        if not _JSON_START.match(text):  # A game in JSON need not wait for the other readers.
            from asrg.files.roads.tntp import is_tntp, read_tntp

            if is_tntp(text):
                return read_tntp(text)
        if _parser(text, suffix) is _read_tables:
            from asrg.files.roads.gmns import is_gmns, read_gmns

            if is_gmns(text):
                folder = None if path == STANDARD_INPUT else Path(path).parent
                return read_gmns(text, folder, encoding)
        try:
            data = _parser(text, suffix)(text)
        except InputError:
            refuse_other_format(text, suffix)
            raise
        refuse_other_document(data)
        return data


def _parser(text: str, suffix: str) -> Callable[[str], object]:
    if suffix in _TABLE_SUFFIXES:
        return _read_tables
    if suffix == ".json" or _JSON_START.match(text):
        return parse_json
    if suffix == ".toml" or _TOML_LINE.search(text):
        return parse_toml
    return _read_tables


def _read_tables(text: str) -> object:
    from asrg.files.tables.games import read_tables

    return read_tables(text)
