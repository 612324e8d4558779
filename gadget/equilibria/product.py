"""A game's equilibria, put together from those of its parts."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod

from asrg.equilibrium import Equilibrium
from asrg.numbers.reals import Real, total
from gadget.equilibria.points import Point
from gadget.kkt.parts import Copy, Pair, Split


@dataclass(frozen=True, eq=False)
class Product:
    """`points[k]` lists equilibria of part k. A *choice* picks one for each of `slots` in turn."""

    split: Split
    points: tuple[tuple[Point, ...], ...]

    @cached_property
    def slots(self) -> list[tuple[int, Copy]]:
        """Every copy, with the number of its part."""
        return [(k, copy) for k, copies in enumerate(self.split.copies) for copy in copies]

    @property
    def count(self) -> int:
        """The number of choices."""
        copies = self.split.copies
        return prod(len(own) ** len(each) for own, each in zip(self.points, copies, strict=True))

    @cached_property
    def fixed_costs(self) -> list[Fraction]:
        """What each player, by index, pays on the edges whose flow is the same in every choice."""
        game, contested = self.split.game, {e for _, copy in self.slots for e in copy.edges}
        costs = [Fraction(0)] * len(game.players)
        for edge, crossing in self.split.forced.items():
            if edge not in contested:
                price = game.edges[edge].cost.value(self.split.forced_load(edge))
                for player in crossing:
                    costs[player] += game.players[player].demand * price
        return costs

    def payments(self, part: int, copy: Copy, position: int) -> dict[int, Real]:
        """Return what each player, by index, pays on a copy's edges in one of its equilibria."""
        _, prices, paid = self._values[part][position]
        terms: dict[int, list[Real]] = defaultdict(list)
        for (i, _), amount in paid.items():
            terms[copy.players[i]].append(amount)
        for edge, price in zip(copy.edges, prices, strict=True):
            for player in self.split.forced.get(edge, ()):
                terms[player].append(price * self.split.game.players[player].demand)
        return {player: total(own) * copy.scale for player, own in terms.items()}

    def equilibrium(self, choice: Sequence[int]) -> Equilibrium:
        """Return the whole game's equilibrium for a choice."""
        game = self.split.game
        flows: list[dict[int, Real]] = [{} for _ in game.players]
        costs: list[list[Real | Fraction]] = [[fixed] for fixed in self.fixed_costs]
        demands = [Real(player.demand) for player in game.players]
        for edge, crossing in self.split.forced.items():
            for player in crossing:
                flows[player][edge] = demands[player]
        for slot, position in enumerate(choice):
            part, copy = self.slots[slot]
            for (i, e), amount in self._values[part][position][0].items():
                flows[copy.players[i]][copy.edges[e]] = amount
            if (slot, position) not in self._paid:
                self._paid[slot, position] = self.payments(part, copy, position)
            for player, amount in self._paid[slot, position].items():
                costs[player].append(amount)
        return Equilibrium(
            {
                player.id: {game.edges[e].id: own[e] for e in sorted(own)}
                for player, own in zip(game.players, flows, strict=True)
            },
            {player.id: total(own) for player, own in zip(game.players, costs, strict=True)},
            game,
        )

    def equilibria(self) -> Iterator[Equilibrium]:
        """Yield every choice's equilibrium, in a fixed order."""
        options = (range(len(self.points[part])) for part, _ in self.slots)
        return map(self.equilibrium, itertools.product(*options))

    @cached_property
    def _values(self) -> list[list[tuple[dict[Pair, Real], list[Real], dict[Pair, Real]]]]:
        return [[point.values() for point in own] for own in self.points]

    @cached_property
    def _paid(self) -> dict[tuple[int, int], dict[int, Real]]:
        return {}
