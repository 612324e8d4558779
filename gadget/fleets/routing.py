"""A flow on paths in exact numbers, with the marginal costs that it causes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import networkx
from flint import fmpq

from asrg.assignment.evidence import OriginPath, exact_evidence
from asrg.assignment.network import Model
from asrg.assignment.proving import Evidence
from asrg.numbers.rationals import to_fmpq
from gadget.kkt.piecewise import ZERO, Curve, curve_of

Path = tuple[int, ...]


@dataclass
class RoutedTrip:
    """A trip of each player in the model's group of that number, with the amount on each path."""

    group: int
    source: str
    target: str
    amounts: dict[Path, Fraction]


class Routing:
    """The `trips` of a model with their paths. All players of a group route alike."""

    def __init__(self, model: Model, trips: list[RoutedTrip]) -> None:
        self.model, self.game, self.trips = model, model.game, trips

    @cached_property
    def curves(self) -> list[Curve]:
        """The model's costs, with their tolls."""
        names = [edge.id for edge in self.game.edges]
        return [curve_of(names[e], cost).plus(to_fmpq(toll)) for e, cost, toll in self.model.curves]

    @cached_property
    def rising(self) -> set[int]:
        """The edges whose cost is not constant."""
        return {e for e in range(len(self.game.edges)) if self.curves[e].degree(0)}

    def owner(self, group: int) -> Hashable:
        """Return a key that groups share if no marginal cost tells their flows apart."""
        is_crowd = self.model.network.planned or self.model.groups[group].first.nonatomic
        return None if is_crowd else group

    def loads(self) -> tuple[list[dict[int, fmpq]], list[fmpq]]:
        """Return the flow on each edge of one player of each group, and the totals."""
        own: list[dict[int, fmpq]] = [defaultdict(fmpq) for _ in self.model.groups]
        for trip in self.trips:
            for path, amount in trip.amounts.items():
                exact = to_fmpq(amount)
                for e in path:
                    own[trip.group][e] += exact
        totals = [ZERO] * len(self.game.edges)
        for group, flows in zip(self.model.groups, own, strict=True):
            for e, exact in flows.items():
                totals[e] += group.size * exact
        return own, totals

    def felt(self, group: int, own: Mapping[int, fmpq], totals: list[fmpq]) -> Mapping[int, fmpq]:
        """Return the f in the group's marginal costs l + f l': for a planner, the whole total."""
        if self.model.network.planned:
            return dict(enumerate(totals))
        return {} if self.model.groups[group].first.nonatomic else own

    def marginal_costs(self, own: list[dict[int, fmpq]], totals: list[fmpq]) -> list[list[fmpq]]:
        """Return each group's marginal cost on each edge."""
        at = [c.at(totals[k.edge]) for c, k in zip(self.curves, self.model.curves, strict=True)]
        prices = []
        for number, group in enumerate(self.model.groups):
            prices.append([at[group.own_curves.get(e, e)][0] for e in range(len(totals))])
            for e, amount in self.felt(number, own[number], totals).items():
                prices[-1][e] += amount * at[group.own_curves.get(e, e)][1]
        return prices

    def network_from(self, group: int, source: str) -> networkx.MultiDiGraph[str]:
        """Return the edges that the group may use from that source; their indices are the keys."""
        closed = set(self.game.zones) - {source}
        view: networkx.MultiDiGraph[str] = networkx.subgraph_view(
            self._allowed[group], filter_edge=lambda tail, _head, _key: tail not in closed
        )
        return view

    def by_origin(self) -> dict[tuple[int, str], list[RoutedTrip]]:
        """Return the trips by their group and their source."""
        trips = defaultdict(list)
        for trip in self.trips:
            trips[trip.group, trip.source].append(trip)
        return trips

    def evidence(self) -> Evidence:
        """Return the flow as a certificate has it."""
        flows: dict[str, list[OriginPath]] = {group.first.id: [] for group in self.model.groups}
        for trip in self.trips:
            paths = (OriginPath(trip.source, path, f) for path, f in trip.amounts.items() if f)
            flows[self.model.groups[trip.group].first.id] += paths
        return exact_evidence(self.model, flows)

    @cached_property
    def _allowed(self) -> list[networkx.MultiDiGraph[str]]:
        graphs: dict[tuple[str, ...] | None, networkx.MultiDiGraph[str]] = {}
        for allowed in {group.first.edges for group in self.model.groups}:
            names, graphs[allowed] = set(allowed or ()), networkx.MultiDiGraph()
            for e, edge in enumerate(self.game.edges):
                if allowed is None or edge.id in names:
                    graphs[allowed].add_edge(edge.source, edge.target, e)
        return [graphs[group.first.edges] for group in self.model.groups]
