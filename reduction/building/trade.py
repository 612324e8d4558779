"""A gadget's equilibria as points in the plane of p's and q's costs, and the line through two."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod

from asrg.errors import UndecidedError
from asrg.numbers.reals import Real, total
from reduction.choosing.choices import Slots

MOST_EQUILIBRIA = 100
_ORDERING_DIGITS = 30


@dataclass(frozen=True)
class GadgetEquilibrium:
    """An equilibrium of a gadget, as a position in each of its slots, and what p and q pay there.

    The costs leave out the edges whose flow is the same in every equilibrium.
    """

    choice: tuple[int, ...]
    costs: tuple[Real, Real]

    @property
    def is_rational(self) -> bool:
        """Whether both costs are known to be rational."""
        return all(cost.is_rational for cost in self.costs)


@dataclass(frozen=True)
class Trade:
    """The players (p, q), the equilibria f for "in the subset" and g for "out", and the others.

    In a gadget with one equilibrium, f is g.
    """

    players: tuple[int, int]
    f: GadgetEquilibrium
    g: GadgetEquilibrium
    others: tuple[GadgetEquilibrium, ...]

    @property
    def named(self) -> dict[str, GadgetEquilibrium]:
        """Every equilibrium by its name: f, g, and then h, or h1, h2 and so on."""
        names = ["h"] if len(self.others) == 1 else [f"h{k + 1}" for k in range(len(self.others))]
        pair = {"f": self.f} if self.f is self.g else {"f": self.f, "g": self.g}
        return pair | dict(zip(names, self.others, strict=True))

    @property
    def trades(self) -> bool:
        """Whether p pays less at f and q pays less at g."""
        return self.f.costs[0] < self.g.costs[0] and self.g.costs[1] < self.f.costs[1]

    @property
    def has_line(self) -> bool:
        """Whether f and g trade at rational costs."""
        return self.f.is_rational and self.g.is_rational and self.trades

    def height(self, outcome: GadgetEquilibrium) -> Real:
        """Return how much more q pays than on the line through f and g, at the same cost for p."""
        rise, fall = (
            (at_g - at_f).to_fraction()
            for at_f, at_g in zip(self.f.costs, self.g.costs, strict=True)
        )
        p, q = (cost - at_f for cost, at_f in zip(outcome.costs, self.f.costs, strict=True))
        return q - p * (fall / rise)

    def offenders(self) -> list[str]:
        """Name the equilibria that are not above the line, nor at the very point of f or g."""
        return [
            name
            for name, outcome in self.named.items()
            if self.height(outcome) <= 0 and outcome.costs not in (self.f.costs, self.g.costs)
        ]

    def allowances(self, inside: Fraction, outside: Fraction) -> tuple[Fraction, Fraction]:
        """Return what p and q pay with that much weight at f and at g; rounded up if irrational."""
        p, q = (
            inside * rational_above(at_f) + outside * rational_above(at_g)
            for at_f, at_g in zip(self.f.costs, self.g.costs, strict=True)
        )
        return p, q


def rational_above(value: Real) -> Fraction:
    """Return the value if it is rational, and otherwise a rational just above it."""
    return value.to_fraction() if value.is_rational else value.enclosure()[1]


def trade_of(paid: Slots, players: tuple[int, int]) -> Trade:
    """Return the trade of a gadget, given what each player pays in each of its slots."""
    if prod(map(len, paid)) > MOST_EQUILIBRIA:
        raise UndecidedError(f"the gadget has more than {MOST_EQUILIBRIA} equilibria")
    ranked = []
    for choice in itertools.product(*(range(len(own)) for own in paid)):
        chosen = [own[k] for own, k in zip(paid, choice, strict=True)]
        p, q = (total(own.get(player, 0) for own in chosen) for player in players)
        # Names and order in the file must not decide which equilibrium is f; costs alone do.
        social = total(amount for own in chosen for amount in own.values())
        rank = [Fraction(cost.decimal(_ORDERING_DIGITS)) for cost in (social, p, q)]
        ranked.append(((-rank[0], sorted(rank[1:])), GadgetEquilibrium(choice, (p, q))))
    return best_trade([outcome for _, outcome in sorted(ranked, key=lambda item: item[0])], players)


def best_trade(outcomes: Sequence[GadgetEquilibrium], players: tuple[int, int]) -> Trade:
    """Take as f and g the first pair that makes the gadget fit, or else the one nearest to that."""
    mirrored = [GadgetEquilibrium(outcome.choice, outcome.costs[::-1]) for outcome in outcomes]
    candidates = [Trade(players, outcomes[0], outcomes[0], ())] if len(outcomes) == 1 else []
    for i, j in itertools.combinations(range(len(outcomes)), 2):
        swap = outcomes[i].costs[0] > outcomes[j].costs[0]
        own, roles = (mirrored, players[::-1]) if swap else (outcomes, players)
        others = tuple(outcome for k, outcome in enumerate(own) if k not in (i, j))
        candidates.append(Trade(roles, own[i], own[j], others))
    return min(
        candidates,
        key=lambda trade: (0, len(trade.offenders())) if trade.has_line else (1, not trade.trades),
    )
