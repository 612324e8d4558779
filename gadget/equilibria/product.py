"""A game's equilibria, put together from those of its parts."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import prod

from asrg.equilibrium import Equilibrium
from asrg.numbers.rationals import to_fmpq
from asrg.numbers.reals import Real, total
from asrg.teams import by_player_id, for_each_player
from gadget.equilibria.points import Point
from gadget.kkt.parts import Pair
from gadget.kkt.piecewise import curve_of
from gadget.kkt.splitting import Copy, Split

# Up to here each player has a row of flows of its own, which a caller may change. Beyond it a team
# shares one, since a million rows take seconds to add up and to print.
_MOST_OWN_ROWS = 100_000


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
        costs = dict.fromkeys(self.split.teams.values(), Fraction(0))
        for edge, crossing in self.split.forced.items():
            if edge not in contested:
                load, prices = self.split.forced_load(edge), dict[int, Fraction]()
                for _, team in self.split.teams_among(crossing):
                    player = game.players[team[0]]
                    cost = game.edges[edge].cost_for(player.id)
                    if id(cost) not in prices:
                        prices[id(cost)] = cost.value(load) + game.edges[edge].toll
                    costs[team] += player.demand * prices[id(cost)]
        return list(for_each_player(costs))

    def payments(self, part: int, copy: Copy, position: int) -> dict[int, Real]:
        """Return what each player, by index, pays on a copy's edges in one of its equilibria."""
        paid = self._team_payments(part, copy, position)
        return {player: amount for team, amount in paid.items() for player in team}

    def _team_payments(self, part: int, copy: Copy, position: int) -> dict[range, Real]:
        game, own = self.split.game, self.split.parts[part]
        paid: dict[int, list[Real]] = defaultdict(list)
        for (i, _), amount in self._values[part][position][1].items():
            paid[i].append(amount)
        terms: dict[range, list[Real]] = defaultdict(list)
        for i, amounts in paid.items():
            each = total(amounts) * (copy.scale / own.legs[i].count)
            for _, team in self.split.teams_among(copy.players[i]):
                terms[team].append(each)
        for e, index in enumerate(copy.edges):
            for _, team in self.split.teams_among(self.split.forced.get(index, ())):
                player = game.players[team[0]]
                cost = game.edges[index].cost_for(player.id)
                if cost is game.edges[index].cost and not game.edges[index].costs:
                    price = self._price(part, position, e) * copy.scale
                else:
                    load = to_fmpq(self.split.forced_load(index))
                    curve = curve_of(game.edges[index].id, cost).window(load, own.reach[e])
                    price = self.points[part][position].price(curve, e) + game.edges[index].toll
                terms[team].append(price * player.demand)
        return {team: each[0] if len(each) == 1 else total(each) for team, each in terms.items()}

    def equilibrium(self, choice: Sequence[int]) -> Equilibrium:
        """Return the whole game's equilibrium for a choice."""
        game, teams = self.split.game, self.split.teams.values()
        flows: dict[range, dict[int, Real]] = {team: {} for team in teams}
        costs: dict[range, list[Real | Fraction]] = {t: [self.fixed_costs[t[0]]] for t in teams}
        as_real = cache(Real)
        for edge, crossing in self.split.forced.items():
            for _, team in self.split.teams_among(crossing):
                flows[team][edge] = as_real(game.players[team[0]].demand)
        for slot, position in enumerate(choice):
            part, copy = self.slots[slot]
            for (i, e), amount in self._values[part][position][0].items():
                group = copy.players[i]
                each = amount if len(group) == 1 else amount / len(group)
                for _, team in self.split.teams_among(group):
                    flows[team][copy.edges[e]] = each
            if (slot, position) not in self._paid:
                self._paid[slot, position] = self._team_payments(part, copy, position)
            for team, amount in self._paid[slot, position].items():
                costs[team].append(amount)
        sums: dict[tuple[object, ...], Real] = {}  # Identical players share one number.

        def paid(terms: list[Real | Fraction]) -> Real:
            if (key := (terms[0], *map(id, terms[1:]))) not in sums:
                sums[key] = total(terms)
            return sums[key]

        named = {t: {game.edges[e].id: own[e] for e in sorted(own)} for t, own in flows.items()}
        bills = {team: paid(own) for team, own in costs.items()}
        rows = by_player_id(game, named)
        if len(rows) <= _MOST_OWN_ROWS:
            rows = {player: dict(row) for player, row in rows.items()}
        return Equilibrium(rows, by_player_id(game, bills), game)

    def choices(self) -> Iterator[tuple[int, ...]]:
        """Yield every choice, in a fixed order."""
        return itertools.product(*(range(len(self.points[part])) for part, _ in self.slots))

    def equilibria(self) -> Iterator[Equilibrium]:
        """Yield every choice's equilibrium."""
        return map(self.equilibrium, self.choices())

    def _price(self, part: int, position: int, e: int) -> Real:
        """Return the common cost per unit on a part's edge, worked out once for all copies."""
        if (part, position, e) not in self._prices:
            cost = self.split.parts[part].costs[e]
            self._prices[part, position, e] = self.points[part][position].price(cost, e)
        return self._prices[part, position, e]

    @cached_property
    def _prices(self) -> dict[tuple[int, int, int], Real]:
        return {}

    @cached_property
    def _values(self) -> list[list[tuple[dict[Pair, Real], dict[Pair, Real]]]]:
        return [[point.values() for point in own] for own in self.points]

    @cached_property
    def _paid(self) -> dict[tuple[int, int], dict[range, Real]]:
        return {}
