"""An equilibrium: a flow for each player and edge, and what each player pays."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from itertools import islice
from typing import Any

from asrg.errors import InputError
from asrg.game import Game
from asrg.messages import quoted, suggestion
from asrg.network.members import Edge, Player
from asrg.numbers.reals import Real, total
from asrg.path_flows import PathFlow, path_flows
from asrg.teams import distinct

_MOST_IN_HTML = 50
_JUDGE = "_judge"  # Not a field, so that a copy with other flows does not inherit the verdict.


class UnknownNameError(InputError, KeyError):
    """The game has no such player or edge. This is a KeyError too, as for any failed look-up."""

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """`flows[player][edge]` and `costs[player]` in a `game`. An edge left out carries zero."""

    flows: Mapping[str, Mapping[str, Real]]
    costs: Mapping[str, Real]
    game: Game | None = field(default=None, compare=False)

    @property
    def rational(self) -> bool | None:
        """Whether every flow is rational; None if that is not known."""
        rows = (own for own, _ in distinct(self.flows.values()))
        kinds = {flow.is_rational for own in rows for flow in own.values()}
        return False if False in kinds else None if None in kinds else True

    @cached_property
    def stable(self) -> bool | None:
        """Whether the players return to it after any small nudge; None if that is not known.

        Each keeps shifting flow towards its paths of lower marginal cost, as docs/stability.md
        defines. Only an audit's equilibria have a verdict, which is worked out on first use.
        """
        judge = vars(self).get(_JUDGE)
        return judge() if judge else None

    @cached_property
    def edge_flows(self) -> Mapping[str, Real]:
        """The total flow on each edge of the game, unused ones included."""
        terms: dict[str, list[Real]] = {edge: [] for edge in self._edges}
        for own, times in distinct(self.flows.values()):
            for edge, flow in own.items():
                terms.setdefault(edge, []).append(flow if times == 1 else flow * times)
        return {edge: _sum(own) for edge, own in terms.items()}

    @cached_property
    def total_cost(self) -> Real:
        """What all players pay together, apart from tolls."""
        tolls = (self.edge_flows[id] * -edge.toll for id, edge in self._edges.items() if edge.toll)
        return _sum([*self.costs.values(), *tolls])

    def flow(self, player: str | int, edge: str | int) -> Real:
        """Return the player's flow on the edge, zero if it does not use it.

        A player or an edge that the game lacks raises InputError.
        """
        own = self.flows[_known(player, self.flows, "player")]
        return own.get(_known(edge, self._edges, "edge") if self.game else str(edge), Real())

    def paths(self, player: str | int) -> tuple[PathFlow, ...]:
        """Return paths whose flows add up to the player's flows on the edges, the heaviest first.

        Where paths cross, other such sums exist, and all cost the same.
        """
        name = _known(player, self.flows, "player")
        if self.game is None:
            raise InputError("this equilibrium was made without its game, so it has no paths")
        if len(self._players[name].trips) > 1:
            raise InputError(
                f"player {quoted(name)} has several trips, and its flows on the edges do not say "
                "which trip takes which path"
            )
        own = self.flows[name]
        return path_flows(self._players[name], [self._edges[edge] for edge in own], own)

    @cached_property
    def _edges(self) -> dict[str, Edge]:
        return {edge.id: edge for edge in self.game.edges} if self.game else {}

    @cached_property
    def _players(self) -> dict[str, Player]:
        return {player.id: player for player in self.game.players} if self.game else {}

    def to_sympy(self) -> dict[str, Any]:
        """Return `flows` and `costs` as exact sympy numbers, or raise UndecidedError."""
        return self._convert(Real.to_sympy)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the JSON form.

        `flows`, `costs`, `edge_flows` and `total_cost` are decimals. `exact` repeats `flows` and
        `costs`, each number as a fraction, as a minimal polynomial with an isolating interval, or
        as null if it has no exact form. It is null if a flow has none. An audit's equilibria
        have `stable` too.
        """
        known = all(flow.is_exact for own in self.flows.values() for flow in own.values())
        return {
            **self._convert(lambda number: number.decimal(digits)),
            "edge_flows": {edge: flow.decimal(digits) for edge, flow in self.edge_flows.items()},
            "total_cost": self.total_cost.decimal(digits),
            "rational": self.rational,
            **({"stable": self.stable} if _JUDGE in vars(self) else {}),
            "exact": self._convert(Real.exact_form) if known else None,
        }

    def _convert(self, convert: Callable[[Real], object]) -> dict[str, Any]:
        # Copies of one part share their Real objects, so each is converted once.
        done: dict[int, object] = {}

        def once(number: Real) -> object:
            if id(number) not in done:
                done[id(number)] = convert(number)
            return done[id(number)]

        return {
            "flows": {
                player: {edge: once(flow) for edge, flow in own.items()}
                for player, own in self.flows.items()
            },
            "costs": {player: once(cost) for player, cost in self.costs.items()},
        }

    def __repr__(self) -> str:
        return f"Equilibrium(flows={self.flows!r}, costs={self.costs!r})"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(player)}</th><td>{self.costs[player]!r}</td><td>"
            + ", ".join(f"{escape(edge)}: {flow!r}" for edge, flow in own.items())
            + "</td></tr>"
            for player, own in islice(self.flows.items(), _MOST_IN_HTML)
        )
        if (rest := len(self.flows) - _MOST_IN_HTML) > 0:
            rows += f"<tr><td colspan=3>... and {rest:,} more players</td></tr>"
        return f"<table><tr><th>player</th><th>cost</th><th>flows</th></tr>{rows}</table>"


def judged(equilibrium: Equilibrium, judge: Callable[[], bool | None]) -> Equilibrium:
    """Return a copy that asks `judge`, which must pickle, whether it is stable."""
    copy = replace(equilibrium)
    vars(copy)[_JUDGE] = judge
    return copy


def _known(name: str | int, names: Mapping[str, object], noun: str) -> str:
    if (text := str(name)) not in names:
        raise UnknownNameError(f"the game has no {noun} {quoted(text)}{suggestion(text, names)}")
    return text


def _sum(terms: list[Real]) -> Real:
    if len(terms) == 1:
        return terms[0]
    return total(term if times == 1 else term * times for term, times in distinct(terms))
