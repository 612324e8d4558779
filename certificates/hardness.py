"""What a corollary adds to a report: a fit gadget, a decision, or an instance of the reduction."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certificates.core.checker import Proved, verify
from certificates.core.conclusions.corollaries import Fit, corollary
from certificates.core.conclusions.decisions import Decided
from certificates.core.conclusions.instances import Costs, Instance, gadget, require_reducible
from certificates.core.conclusions.payments import Payments
from certificates.core.model.games import Game
from certificates.core.reading import require, written
from certificates.files import load
from certificates.report import Report
from certificates.wording import SHIPPED, extent, game_in_words

Choices = Iterable[Sequence[int]]

_GADGETS = ("paper-G", "repaired-G", "polynomial-G")
_LARGEST_COUNT_IN_PASSING = 10**12


def with_corollary(
    report: Report, choices: Choices, proved: Proved, data: Any, given: Game | None
) -> tuple[Report, Choices]:
    """Check the corollary. Return the report with it, and the equilibria that are to be listed."""
    follows = corollary(proved, data)
    if given is not None and (isinstance(follows, Fit) or follows.instance):
        require_reducible(given)
    report = replace(report, statement=statement(proved, follows))
    if isinstance(follows, Fit):
        return report, choices
    # `decide --bound` serves a game that has none, and the statement names the bound.
    is_decision = data["kind"] == "decision"
    agreeing = (follows.bound, None) if is_decision else (follows.bound,)
    require(not given or given.bound in agreeing, "the certificate is about another bound")
    if is_decision:
        choices = [] if follows.witness is None else [follows.witness]
    return _with_decision(report, follows), choices


def statement(proved: Proved, follows: Fit | Decided) -> str:
    """Return all that is proved, in sentences that follow "Proved:"."""
    game = game_in_words(proved.game)
    if isinstance(follows, Fit):
        return f"{game} has {extent(proved)} {_fit(follows)}"
    answer = follows.witness is not None
    sentences = [
        f"{game} has {'an' if answer else 'no'} equilibrium in which nobody pays more than "
        f"{written(follows.bound)}."
    ]
    if proved.count is not None and proved.count <= _LARGEST_COUNT_IN_PASSING:
        sentences.append(f"It has {extent(proved)}")
    if follows.instance:
        sentences.append(_instance(proved, follows.instance, answer))
    return " ".join(sentences)


def _with_decision(report: Report, decided: Decided) -> Report:
    report = replace(report, answer=decided.witness is not None, bound=decided.bound)
    if (instance := decided.instance) is None:
        return report
    weights = tuple(instance.weights)
    return replace(report, weights=weights, target=instance.target, solvable=instance.solvable)


def _fit(fit: Fit) -> str:
    apart = (
        "at least one of them has a list of allowed edges that bars a usable edge, so the "
        "reduction holds each to its own path"
        if fit.restricted
        else "along usable edges at most one can reach the other's target"
    )
    return (
        f"It is fit for the reduction: {_names(fit.players)} have one path each, and {apart}; they "
        f"pay {_pair(fit.f)} at one equilibrium and {_pair(fit.g)} at another; every equilibrium "
        "with other costs lies strictly above the line through these."
    )


def _instance(proved: Proved, instance: Instance, answer: bool) -> str:
    target = written(instance.target)
    if instance.solvable is None:
        verdict = f"Whether a subset of the weights sums to {target} is left open"
    else:
        verdict = (
            f"{'A' if instance.solvable else 'No'} subset of the weights sums to {target}, so the "
            f"game's answer is {'' if instance.solvable == answer else 'NOT '}that of SUBSET-SUM"
        )
    return (
        f"It is an instance of the reduction for the weights "
        f"{', '.join(map(written, instance.weights))} and the target {target}. Each weight has a "
        f"copy of {_gadget(proved, instance.players)}, with costs in proportion to the weight. "
        f"There {_names(instance.players)}, who have one path each, pay {_pair(instance.f)} per "
        f"unit of weight at an equilibrium f and {_pair(instance.g)} at an equilibrium g. The "
        f"bound is what each pays with a weight of {target} at f and the rest at g. {verdict}."
    )


def _gadget(proved: Proved, players: list[str]) -> str:
    """Name the gadget if a shipped certificate has the very same, and else spell out one copy."""
    ours = gadget(Payments(proved, 0), players, 0)
    for name in _GADGETS:
        with suppress(ValueError, LookupError, TypeError):  # The checker runs without those files.
            data = load(SHIPPED / f"{name}.json")
            bare = [{"copies": part["copies"]} for part in data["parts"]]
            model = Payments(verify(data | {"claim": "partial", "count": None, "parts": bare}), 0)
            if ours in (gadget(model, ["p", "q"], 0), gadget(model, ["q", "p"], 0)):
                return f"the gadget {name}"
    firsts = [part.copies[0] for part in proved.parts]
    edges = [edge for copy in firsts for edge in copy.edges]
    choosing = dict.fromkeys(player for copy in firsts for leg in copy.players for player in leg)
    return f"the gadget made of the edges {_names(edges)}, on which {_names(choosing)} choose"


def _names(names: Iterable[str]) -> str:
    *most, last = map(repr, names)
    return f"{', '.join(most)} and {last}" if most else last


def _pair(costs: Costs) -> str:
    return f"({written(costs[0])}, {written(costs[1])})"
