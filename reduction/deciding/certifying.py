"""Write a decision as the certificate that docs/decisions.md specifies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from asrg.numbers.rationals import fraction_text
from certificates.core.conclusions.decisions import MOST_PRECISION
from gadget.equilibria.product import Product
from gadget.proofs.certificate import laid_out
from reduction.choosing.choices import Packing
from reduction.choosing.packing import Choice, Refutation
from reduction.deciding.grounds import Ground
from reduction.deciding.read_back import Instance
from reduction.knowledge import Knowledge


@dataclass(frozen=True)
class Argument:
    """Why the answer is what it is: the `packing`, and for a no the `grounds` of its options.

    If the game is an `instance`, `solution` may hold the positions of weights that sum to the
    target, or the refutation of all subsets.
    """

    known: Knowledge
    bound: Fraction
    packing: Packing
    grounds: Sequence[Ground] = ()
    instance: Instance | None = None
    solution: Sequence[int] | Refutation | None = None


def certificate_of(argument: Argument, *, whole: bool = False) -> str:
    """Return the certificate. That of a yes has no proof of completeness, unless it is `whole`."""
    known, packing, instance = argument.known, argument.packing, argument.instance
    product, slots = known.product, _slots_by_part(argument)
    copies = tuple(tuple(product.slots[slot][1] for slot in own) for own in slots)
    ordered = Product(replace(product.split, copies=copies), product.points)
    kept, entries = [list(range(len(own))) for own in product.points], known.entries
    if packing.choice is not None and not whole:
        kept = _in_use(packing.choice, slots, instance)
        entries = tuple(
            {"equilibria": [entry["equilibria"][k] for k in own]}
            for entry, own in zip(entries, kept, strict=True)
        )
    if packing.refutation:
        names = [player.id for player in product.split.game.players]
        proof = {"parts": list(argument.grounds), **packing.refutation.data(names.__getitem__)}
    else:
        choice = packing.choice or ()
        proof = {"witness": [kept[k].index(choice[s]) for k, own in enumerate(slots) for s in own]}
    data = Knowledge(ordered, entries).certificate()
    data["game"]["bound"] = fraction_text(argument.bound)
    data["corollary"] = {
        "kind": "decision",
        "answer": packing.choice is not None,
        "bits": min(2 * packing.bits, MOST_PRECISION - 1),
        "proof": proof,
    }
    if instance:
        data["corollary"]["instance"] = _instance_data(argument, instance, kept)
    return laid_out(data)


def _slots_by_part(argument: Argument) -> list[list[int]]:
    """Return the slots of each part; in an instance, in the order of the weights."""
    if argument.instance:
        return [list(own) for own in zip(*argument.instance.gadgets, strict=True)]
    slots: list[list[int]] = [[] for _ in argument.known.entries]
    for slot, (part, _) in enumerate(argument.known.product.slots):
        slots[part].append(slot)
    return slots


def _in_use(choice: Choice, slots: list[list[int]], instance: Instance | None) -> list[list[int]]:
    """Return for each part the positions of the equilibria that a yes refers to."""
    named = (instance.trade.f.choice, instance.trade.g.choice) if instance else ()
    return [
        sorted({*(choice[slot] for slot in own), *(each[k] for each in named)})
        for k, own in enumerate(slots)
    ]


def _instance_data(argument: Argument, instance: Instance, kept: list[list[int]]) -> dict[str, Any]:
    game, trade = argument.known.product.split.game, instance.trade
    data: dict[str, Any] = {
        "players": [game.players[player].id for player in trade.players],
        "weights": list(map(fraction_text, instance.weights)),
        "target": fraction_text(instance.target),
    }
    for name, outcome in ("f", trade.f), ("g", trade.g):
        data[name] = [own.index(k) for own, k in zip(kept, outcome.choice, strict=True)]
    if isinstance(argument.solution, Refutation):
        data["refutation"] = argument.solution.data(("in", "out").__getitem__)
    elif argument.solution is not None:
        data["subset"] = list(argument.solution)
    return data
