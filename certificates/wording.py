"""The sentences that say what a certificate proves. Names are always quoted in full."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from certificates.core.checker import Proved, verify
from certificates.core.conclusions.corollaries import Fit
from certificates.core.conclusions.decisions import Decided
from certificates.core.conclusions.instances import Costs, Instance, gadget
from certificates.core.conclusions.payments import Payments
from certificates.core.model.games import Game
from certificates.core.model.parts import Part, flow_name
from certificates.core.model.product import Copy
from certificates.core.proofs.cases import Fact
from certificates.core.reading import written
from certificates.files import load

SHIPPED = Path(__file__).with_name("shipped")

_GADGETS = ("paper-G", "repaired-G", "polynomial-G")
_LARGEST_COUNT_IN_PASSING = 10**12


def statement(proved: Proved, corollary: Fit | Decided | None) -> str:
    """Return all that is proved, in sentences that follow "Proved:"."""
    game = game_in_words(proved.game)
    if corollary is None and not all(part.equilibria for part in proved.parts):
        return f"{game} is well formed. No equilibrium is proved: it may have any number, or none."
    if not isinstance(corollary, Decided):
        return f"{game} has {_extent(proved)}" + (f" {_fit(corollary)}" if corollary else "")
    answer = corollary.witness is not None
    sentences = [
        f"{game} has {'an' if answer else 'no'} equilibrium in which nobody pays more than "
        f"{written(corollary.bound)}."
    ]
    if proved.count is not None and proved.count <= _LARGEST_COUNT_IN_PASSING:
        sentences.append(f"It has {_extent(proved)}")
    if corollary.instance:
        sentences.append(_instance(proved, corollary.instance, answer))
    return " ".join(sentences)


def game_in_words(game: Game) -> str:
    """Return the subject of a statement."""
    players = _counted(len(game.players), "player", "players")
    return f"the game of {players} on {_counted(len(game.edges), 'edge', 'edges')}"


def assumptions(proved: Proved) -> tuple[str, ...]:
    """Return each assumption, in each copy of its part, written from its polynomial."""
    return tuple(
        f"{_in_names(fact, part.part, copy)}  [{label!r}]"
        for part in proved.parts
        for copy in part.copies
        for label, fact in part.assumptions
    )


def _extent(proved: Proved) -> str:
    if proved.claim == "infinite":
        shape = "segment" if any(part.segment for part in proved.parts) else "curve"
        return f"infinitely many equilibria: a whole {shape} of them."
    if proved.count is None:
        return "the listed equilibria. It may have others."
    assumed = any(part.assumptions for part in proved.parts)
    among = " among the flows that meet the assumptions" if assumed else ""
    return f"exactly {_counted(proved.count, 'equilibrium', 'equilibria')}{among}."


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


def _in_names(fact: Fact, part: Part, copy: Copy) -> str:
    def flow(i: int, e: int) -> str:
        own = [f"flow({player!r}, {copy.edges[e]!r})" for player in copy.players[i]]
        return f"({' + '.join(own)})" if own[1:] else own[0]

    names = {flow_name(pair): flow(*pair) for pair in part.pairs}
    sides: tuple[list[str], list[str]] = ([], [])
    for monomial, c in fact.polynomial.items():
        factor = [] if abs(c) == 1 and monomial else [written(abs(c))]
        sides[c < 0].append("*".join([*factor, *(names[name] for name in monomial)]))
    return f" {fact.relation} ".join(" + ".join(side) or "0" for side in sides)


def _counted(count: int, one: str, many: str) -> str:
    return f"{written(count)} {one if count == 1 else many}"


def _names(names: Iterable[str]) -> str:
    *most, last = map(repr, names)
    return f"{', '.join(most)} and {last}" if most else last


def _pair(costs: Costs) -> str:
    return f"({written(costs[0])}, {written(costs[1])})"
