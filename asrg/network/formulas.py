"""The edges and players whose costs, tolls or demands are formulas in parameters."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from asrg.costs.cost import Cost
from asrg.costs.parameters import Derived, as_parameters, using
from asrg.errors import InputError
from asrg.messages import listed, quoted, suggestion, warn
from asrg.network.members import Edge, Player
from asrg.numbers.rationals import NumberLike


def formulas_of(member: Edge | Player) -> Iterator[Cost | Derived]:
    """Yield those of its costs, its toll and its demands that use parameters."""
    if isinstance(member, Player):
        yield from (trip.demand for trip in member.trips if type(trip.demand) is Derived)
        return
    yield from (cost for cost in (member.cost, *member.costs.values()) if cost.parameters)
    if type(member.toll) is Derived:
        yield member.toll


def settled(
    edges: tuple[Edge, ...], players: tuple[Player, ...], given: Mapping[str, NumberLike] | None
) -> tuple[tuple[Edge, ...], tuple[Player, ...], dict[str, Fraction]]:
    """Return the members at the given values, and the parameters: these and the members' others."""
    values = {} if given is None else as_parameters(given)
    members: list[Edge | Player] = [*edges, *players]
    pairs = dict.fromkeys(p for m in members for each in formulas_of(m) for p in each.parameters)
    own: dict[str, Fraction] = {}
    for name, value in pairs:
        if name not in values and own.setdefault(name, value) != value:
            raise InputError(f"parameter {quoted(name)} has two values; give the game one")
    if unused := [quoted(name) for name in values.keys() - {name for name, _ in pairs}]:
        warn(f"no cost, toll or demand uses the parameter {listed(sorted(unused))}")
    values |= own
    if all(values[name] == value for name, value in pairs):
        return edges, players, values
    with using(values):
        return tuple(map(_edge_anew, edges)), tuple(map(_player_anew, players)), values


def changed(
    values: Mapping[str, Fraction], changes: Mapping[str, NumberLike]
) -> dict[str, Fraction]:
    """Return a game's parameters with some new values; refuse a name that it lacks."""
    new = as_parameters(changes)
    require_known(list(new), values)
    return {**values, **new}


def require_known(names: Sequence[str], values: Mapping[str, Fraction]) -> None:
    """Refuse a name that is none of a game's parameters."""
    for name in names:
        if name not in values:
            others = f"; it has {listed(list(values), 8)}" if values else ", nor any other"
            raise InputError(
                f"the game has no parameter {quoted(name)}{suggestion(name, values) or others}"
            )


def _anew(value: Cost | Fraction) -> Cost | Fraction | str:
    """Return a formula's text, for reading again, and any other value as it is."""
    return value.typed or value if isinstance(value, Cost | Derived) and value.parameters else value


def _edge_anew(edge: Edge) -> Edge:
    if not any(True for _ in formulas_of(edge)):
        return edge
    costs = {player: _anew(cost) for player, cost in edge.costs.items()}
    toll = edge.toll.typed if isinstance(edge.toll, Derived) else edge.toll
    return Edge(edge.id, edge.source, edge.target, _anew(edge.cost), costs, toll=toll)


def _player_anew(player: Player) -> Player:
    if not any(True for _ in formulas_of(player)):
        return player
    return with_trips(player, [(*trip[:2], _anew(trip.demand)) for trip in player.trips])


def with_trips(player: Player, trips: Sequence[tuple[str, str, object]]) -> Player:
    """Return the player with other trips."""
    return Player(
        player.id, edges=player.edges, count=player.count, trips=trips, nonatomic=player.nonatomic
    )
