"""Edges and players from the tuples that programs give, and as the records that files hold."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from asrg.costs.cost import Cost
from asrg.costs.parameters import Derived
from asrg.costs.typed import typed_pieces
from asrg.errors import InputError
from asrg.messages import counted, kind_of
from asrg.network.members import Edge, Player
from asrg.numbers.rationals import fraction_text

EdgeLike: TypeAlias = Edge | tuple[Any, ...]
PlayerLike: TypeAlias = Player | tuple[Any, ...]

_Member = TypeVar("_Member", bound=Edge | Player)


def as_edges(edges: Iterable[EdgeLike]) -> tuple[Edge, ...]:
    """Return edges; a tuple is (id, source, target, cost), with or without the id."""
    return _members(edges, Edge, "cost")


def as_players(players: Iterable[PlayerLike]) -> tuple[Player, ...]:
    """Return players; a tuple is (id, source, target, demand), with or without the id."""
    return _members(players, Player, "demand")


def _members(given: object, kind: type[_Member], last: str) -> tuple[_Member, ...]:
    noun = kind.__name__.lower()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"the {noun}s must be a list, not {kind_of(given)}")
    members = []
    for number, each in enumerate(given, 1):
        row = _row(each)
        if isinstance(each, kind):
            members.append(each)
        elif len(row) in (3, 4):
            values: list[Any] = [f"{noun[0]}{number}", *row]
            members.append(kind(*values[-4:]))
        else:
            found = counted(len(row), "value") if row else kind_of(each)
            raise InputError(
                f"{noun} {number} must be an asrg.{kind.__name__} or a tuple "
                f"(id, source, target, {last}), not {found}"
            )
    return tuple(members)


def _row(value: object) -> list[Any]:
    return list(value) if isinstance(value, tuple | list) else []


def edge_record(edge: Edge, groups: dict[str, list[str]], *, plain: bool) -> dict[str, Any]:
    """Return the edge as a file has it; an own cost that a whole group shares is written once."""
    record: dict[str, Any] = {"id": edge.id, "from": edge.source, "to": edge.target}
    record["cost"] = _cost(edge.cost, plain)
    if edge.costs:
        own = dict(edge.costs)
        for name, members in groups.items():
            shared = own.get(members[0])
            if shared and all(_is_alike(own.get(each), shared, plain) for each in members):
                for each in members:
                    del own[each]
                own[name] = shared
        record["costs"] = {name: _cost(cost, plain) for name, cost in own.items()}
    if (toll := _amount(edge.toll, plain)) != "0":
        record["toll"] = toll
    return record


def player_record(player: Player, *, plain: bool) -> dict[str, Any]:
    """Return the player as a game file has it."""
    trips = [
        {"from": a, "to": b, "demand": _amount(demand, plain)} for a, b, demand in player.trips
    ]
    record: dict[str, Any] = {"id": player.id}
    record |= trips[0] if len(trips) == 1 else {"trips": trips}
    if player.nonatomic:
        record["nonatomic"] = True
    if player.edges is not None:
        record["edges"] = list(player.edges)
    if player.count is not None:
        record["count"] = player.count
    return record


def _is_alike(cost: Cost | None, other: Cost, plain: bool) -> bool:
    """Costs that are equal at these values of the parameters may have different formulas."""
    return cost is other or (
        cost is not None and cost == other and (plain or _cost(cost, plain) == _cost(other, plain))
    )


def _cost(cost: Cost, plain: bool) -> str | list[dict[str, str]]:
    if plain or not (cost.parameters and cost.typed):
        return cost.written()
    *inner, last = typed_pieces(cost.typed)
    pieces = [{"upto": str(upto), "cost": formula} for upto, formula in inner]
    return [*pieces, {"cost": last.formula}] if pieces else last.formula


def _amount(amount: Fraction, plain: bool) -> str:
    return amount.typed if not plain and isinstance(amount, Derived) else fraction_text(amount)
