"""The built-in gadgets' parts, and what their shipped certificates say of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from flint import fmpq_poly

from asrg.game import Game
from asrg.numbers.rationals import as_fraction, from_fmpq, to_fmpq
from asrg.numbers.roots import real_roots
from certificates.files import load
from certificates.wording import SHIPPED
from gadget import BUILTIN_GAMES, builtin_game
from gadget.equilibria.points import ExactPoint
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Part
from gadget.kkt.splitting import split

Entry = dict[str, Any]
"""A part's `equilibria` as a certificate lists them, and its `proof` if they are all."""


@cache
def builtin_parts() -> dict[str, Part]:
    """Return the one part of each built-in game."""
    return {name: split(builtin_game(name)).parts[0] for name in BUILTIN_GAMES}


def models_for(game: Game) -> list[Part]:
    """Return the built-in parts that the game might hold, going by its demands alone."""
    demands = {player.demand for player in game.players}
    return [
        part
        for part in builtin_parts().values()
        if all(from_fmpq(leg.demand) in demands for leg in part.legs)
    ]


def shipped_proof(part: Part) -> tuple[tuple[ExactPoint, ...], Entry] | None:
    """Return a built-in part's equilibria and their proof, which nothing has checked yet.

    Returns None for another part, and if the file is missing or cannot be read.
    """
    try:
        name = next(name for name, model in builtin_parts().items() if model == part)
        [data] = load(SHIPPED / f"{name}.json")["parts"]
        entry = {key: data[key] for key in ("equilibria", "proof")}
        return tuple(_point(part, listed) for listed in entry["equilibria"]), entry
    except (StopIteration, ValueError, LookupError, TypeError, AttributeError):
        return None


def _point(part: Part, data: Any) -> ExactPoint:
    flows = [_polynomial(data["flows"].get(flow(pair), [])) for pair in part.pairs]
    if "root" not in data:
        return ExactPoint.rational(part, [value[0] for value in flows])
    low, high = (to_fmpq(as_fraction(end)) for end in data["root"]["interval"])
    roots = real_roots(_polynomial(data["root"]["polynomial"]))
    [root] = [root for root in roots if low <= root.high and root.low <= high]
    form = {name: int(weight) for name, weight in data["root"]["form"].items()}
    return ExactPoint.of(part, root, form, flows)


def _polynomial(coefficients: Sequence[str]) -> fmpq_poly:
    return fmpq_poly([to_fmpq(as_fraction(coefficient)) for coefficient in coefficients])
