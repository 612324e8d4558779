"""Export any certificate to Coq, with the theorems on the reduction where they apply."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from asrg.errors import InputError, UndecidedError
from asrg.files.documents import game_from_dict
from certificates.core.conclusions.corollaries import Fit
from certificates.core.conclusions.instances import Instance
from gadget.coq import exporting
from gadget.coq.exporting import Export, checked, export_checked
from gadget.coq.statement import Theorem, result_text
from reduction.coq import general, instances
from reduction.coq.gadgets import Gadget, NotCoveredError, cut
from reduction.coq.matching import match

MOST_WEIGHTS = 100  # Coq's time to compare a game with H grows with the square of its size.


def export(certificate: Any) -> Export:
    """Check a parsed certificate, and return the folder in which Coq proves it.

    A fit gadget also gets the theorem `reduction`, and an instance is decided through that. Where
    this is not covered, a note says why, and the game is treated like any other. Raises the errors
    of `gadget.coq.exporting.export`.
    """
    proved, follows = checked(certificate)
    if isinstance(follows, Fit):
        return _with_reduction(export_checked(certificate, proved, follows), follows)
    if not follows or not follows.instance:
        return export_checked(certificate, proved, follows)
    try:
        return _instance(certificate, follows.instance, answer=follows.witness is not None)
    except (InputError, UndecidedError) as gap:  # A witness alone may do where the gadget is hard.
        note = f"the theorem on the reduction is not used, because {gap}"
    try:
        return replace(export_checked(certificate, proved, follows), notes=[note])
    except InputError as error:
        raise InputError(f"{error}; {note}") from None


def _with_reduction(listed: Export, fit: Fit) -> Export:
    try:
        gadget = cut(listed, fit.players, fit.f, fit.g)
        if not gadget.fit:
            raise NotCoveredError("an equilibrium is too close to the line through f and g")
    except NotCoveredError as gap:
        return replace(listed, notes=[f"the theorem on the reduction is left out, because {gap}"])
    own, notes = [general.reduction_theorem(), general.size_theorem(gadget)], []
    try:
        own.append(general.model_theorem(gadget))
    except NotCoveredError as gap:
        notes.append(f"H is not a game of the paper's model, because {gap}")
    files = listed.files | {"Result.v": _gadget_text(gadget, listed.theorems, own)}
    return replace(listed, files=files, theorems=listed.theorems + own, notes=notes)


def _instance(certificate: Any, instance: Instance, *, answer: bool) -> Export:
    """The gadget's export becomes Gadget.v, and Result.v compares the game with its H."""
    if len(instance.weights) > MOST_WEIGHTS:
        raise NotCoveredError(f"there are over {MOST_WEIGHTS} weights")
    found = match(game_from_dict(certificate["game"]), instance)
    listed = exporting.export(found.known.certificate())
    names = [player.id for player in found.template.crossing]
    trade = found.template.trade
    fixed = [found.known.product.fixed_costs[i] for i in trade.players]
    f, g = (
        (fixed[0] + own.costs[0].to_fraction(), fixed[1] + own.costs[1].to_fraction())
        for own in (trade.f, trade.g)
    )
    gadget = cut(listed, names, f, g)
    if gadget.dearest != found.template.dearest:
        raise NotCoveredError("Coq's bounds on what the gadget's players pay are too wide")
    text, theorems = instances.result(found, gadget, answer=answer, solvable=instance.solvable)
    own = [general.reduction_theorem()] * gadget.fit
    files = {"Gadget.v": _gadget_text(gadget, listed.theorems[:1], own), "Result.v": text}
    return replace(listed, files=listed.files | files, theorems=theorems)


def _gadget_text(gadget: Gadget, before: Sequence[Theorem], after: Sequence[Theorem]) -> str:
    *first, last = before
    defining = replace(last, text=f"{last.text}\n\n{general.definition(gadget)}")
    return result_text(gadget.layout, [*first, defining, *after])
