"""Whether a gadget is fit for the reduction, and if not, a smallest instance that it gets wrong."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from html import escape
from typing import Any

from asrg.errors import UndecidedError
from asrg.game import Game, require_game, require_no_road_features
from asrg.numbers.rationals import short_text
from asrg.numbers.reals import Real
from asrg.workers.deadline import NEVER, Deadline, TimeLimit, why
from asrg.workers.pool import within
from certificates import RejectedError
from certificates.core.checker import verify
from certificates.core.conclusions.corollaries import corollary
from gadget.equilibria.product import Product
from gadget.kkt.splitting import split
from gadget.proofs.certificate import laid_out
from reduction.building.gadget_graph import paths_cross, single_path_players
from reduction.building.trade import Trade, trade_of
from reduction.choosing.choices import choose, payments_of
from reduction.choosing.subset_sum import has_subset
from reduction.knowledge import Knowledge, all_equilibria, existence
from reduction.weights import target_data, weights_text

_LARGEST_TOTAL = 12


@dataclass(frozen=True)
class Counterexample:
    """No subset of the weights sums to the target, yet H has an equilibrium within its bound.

    `equilibria` names, for each weight, the equilibrium that its copy of the gadget is in.
    """

    weights: tuple[int, ...]
    target: Fraction
    equilibria: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON form."""
        return {
            "weights": list(self.weights),
            "target": target_data(self.target),
            "equilibria": list(self.equilibria),
        }

    def __str__(self) -> str:
        return (
            f"no subset of {weights_text(self.weights)} sums to {short_text(self.target)}, yet "
            f"everyone is within the bound with the copies in {', '.join(self.equilibria)}"
        )


@dataclass(frozen=True, repr=False)
class Fitness:
    """Whether a gadget is `fit`, or None if that is undecided, and the `reason`.

    `players` holds the ids of p and q, and `costs[name]` what they pay at the equilibrium of that
    name, on the edges whose flow others choose. The line runs through "f" and "g".
    `fitness` gives a fit gadget the text of its `certificate`.
    """

    gadget: Game
    fit: bool | None
    reason: str
    players: tuple[str, ...] = ()
    costs: Mapping[str, tuple[Real, Real]] = field(default_factory=dict)
    counterexample: Counterexample | None = None
    certificate: str | None = field(default=None, compare=False)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the JSON form."""
        return {
            "fit": self.fit,
            "reason": self.reason,
            "players": list(self.players),
            "costs": {name: [c.decimal(digits) for c in own] for name, own in self.costs.items()},
            "counterexample": self.counterexample and self.counterexample.to_dict(),
        }

    def __str__(self) -> str:
        verdict = {True: "fit", False: "unfit", None: "undecided"}[self.fit]
        wrong = f"; {self.counterexample}" if self.counterexample else ""
        return f"{verdict}: {self.reason}{wrong}"

    def __repr__(self) -> str:
        return f"<Fitness {self}>"

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{escape(name)}</th>" for name in ("equilibrium", *self.players))
        rows = "".join(
            f"<tr><th>{name}</th><td>{p!r}</td><td>{q!r}</td></tr>"
            for name, (p, q) in self.costs.items()
        )
        return f"<p>{escape(str(self))}</p><table><tr>{head}</tr>{rows}</table>"


def fitness(gadget: Game, *, time_limit: TimeLimit = 300) -> Fitness:
    """Decide whether copies of a gadget reduce SUBSET-SUM to the question of the bound.

    A gadget has two players p and q with a single path each, and no tolls, zones, nonatomic
    players or players with several trips; otherwise this raises InputError. It is fit if two
    equilibria f and g trade p's cost against q's at rational costs, every equilibrium with other
    costs lies strictly above the line through them, and p and q cannot both reach each other's
    target, or a list bars one of them from a usable edge. The independent checker has accepted
    every "fit". The time limit in seconds is that of the audit, or of checking a shipped proof.
    """
    require_game(gadget)
    try:
        known = gadget_equilibria(gadget, time_limit)
        result = fitness_of(known.product, gadget_trade(known.product))
        return replace(result, certificate=fit_certificate(known)) if result.fit else result
    except (UndecidedError, KeyboardInterrupt) as stop:
        return Fitness(gadget, None, why(stop))


def gadget_equilibria(gadget: Game, time_limit: TimeLimit) -> Knowledge:
    """Return all the equilibria of a gadget, but refuse at once a game that is no gadget."""
    require_no_road_features(gadget, "the reduction")
    limit = Deadline.after(time_limit)
    single_path_players(within(limit, partial(split, gadget)))
    return all_equilibria(gadget, time_limit=limit)


def gadget_trade(product: Product) -> Trade:
    """Return the trade of the gadget with these equilibria."""
    return trade_of(payments_of(product, NEVER), single_path_players(product.split))


def fitness_of(product: Product, trade: Trade) -> Fitness:
    """Judge a gadget whose list of equilibria the checker has accepted as complete."""
    game = product.split.game
    players = tuple(game.players[player].id for player in trade.players)
    costs = {name: outcome.costs for name, outcome in trade.named.items()}
    if paths_cross(product.split, trade.players):
        reason = "p and q can reach each other's targets, so copies in series give them more paths"
        return Fitness(game, False, reason, players, costs)
    if flaw := flaw_of(trade):
        wrong = smallest_counterexample(trade)
        flaw += "" if wrong else f"; every instance of total up to {_LARGEST_TOTAL} comes out right"
        return Fitness(game, False, flaw, players, costs, wrong)
    try:
        proved = verify(existence(product).certificate())
        parts = [replace(part, complete=True) for part in proved.parts]
        corollary(replace(proved, parts=parts), fit_corollary(product, trade))
    except RejectedError as error:
        raise UndecidedError(f"the checker could not confirm the fitness: {error}") from error
    reason = "f and g trade p's cost against q's, and all else lies above the line through them"
    return Fitness(game, True, reason, players, costs)


def fit_certificate(gadget: Knowledge) -> str:
    """Return a fit gadget's certificate, with the corollary that it is fit."""
    fit = fit_corollary(gadget.product, gadget_trade(gadget.product))
    return laid_out(gadget.certificate() | {"corollary": fit})


def fit_corollary(product: Product, trade: Trade) -> dict[str, Any]:
    """Return the corollary that a gadget is fit, as a certificate has it."""
    return {
        "kind": "fit",
        "players": [product.split.game.players[player].id for player in trade.players],
        "f": list(trade.f.choice),
        "g": list(trade.g.choice),
    }


def flaw_of(trade: Trade) -> str | None:
    """Return the condition on p's and q's costs that fails, if one does."""
    if trade.f is trade.g:
        return "the gadget has one equilibrium, so it offers no choice"
    if not trade.trades:
        return "no two equilibria trade p's cost against q's"
    if not trade.has_line:
        return "no two equilibria that trade p's cost against q's have costs known to be rational"
    for name in trade.offenders():
        height = trade.height(trade.named[name])
        where = f"{(-height).decimal(7)} below" if height else "on"
        return f"{name} lies {where} the line through f and g"
    return None


def smallest_counterexample(trade: Trade) -> Counterexample | None:
    """Search by total weight; for each total, first the even split and then whole targets.

    A yes-instance always comes out right. Past small totals the search goes on with the instances
    of one or two weights that an equilibrium below the line must get wrong.
    """
    names = list(trade.named)
    for weights, target in _instances(trade):
        if not has_subset(weights, target, NEVER):
            slots = [
                [{j: own.costs[j] * weight for j in (0, 1)} for own in trade.named.values()]
                for weight in weights
            ]
            budgets = trade.allowances(target, sum(weights) - target)
            if (choice := choose(slots, budgets, NEVER).choice) is not None:
                return Counterexample(weights, target, tuple(names[k] for k in choice))
    return None


def _instances(trade: Trade) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    for total in range(1, _LARGEST_TOTAL + 1):
        for target in (Fraction(total, 2), *map(Fraction, range(1, total))):
            yield from ((own, target) for own in sorted(_partitions(total, 1), key=len))
    for name in trade.offenders() if trade.has_line else ():
        yield from _imitations(trade, name)


def _partitions(total: int, least: int) -> Iterator[tuple[int, ...]]:
    yield (total,)
    for first in range(least, total // 2 + 1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))


def _imitations(trade: Trade, name: str) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    """Yield an instance in which a copy in this equilibrium passes for one that is partly at f.

    For p it does as well as any share of f up to `most`, and for q as any from `least` on.
    """
    most, least = (
        (at_g - cost) * (1 / (at_g - at_f).to_fraction())
        for cost, at_f, at_g in zip(
            trade.named[name].costs, trade.f.costs, trade.g.costs, strict=True
        )
    )
    if least == most and not most.is_rational:
        return
    share = _simplest_between(least, most)
    weight, part = share.denominator, share.numerator
    if 0 < share < 1:
        yield (weight,), Fraction(part)
    else:
        ballast = abs(part) + weight + 1
        yield (weight, ballast), Fraction(part + ballast if part < 0 else part)


def _simplest_between(least: Real, most: Real) -> Fraction:
    """Return a fraction with a short denominator in [least, most] that is neither 0 nor 1."""
    if least == most:
        return most.to_fraction()
    denominator = 2
    while True:
        middle = sum(((least + most) * Fraction(1, 2)).enclosure(denominator.bit_length() + 128))
        share = (Fraction(middle) / 2).limit_denominator(denominator)
        if share in (0, 1):
            share += Fraction(1 if most > share else -1, denominator)
        if share not in (0, 1) and least <= share <= most:
            return share
        denominator *= 2
