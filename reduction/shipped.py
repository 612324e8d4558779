"""A game's equilibria: from a shipped certificate if the game is built in, or else by an audit."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flint import fmpq_poly

import certificates
from asrg.errors import UndecidedError
from asrg.game import Game
from asrg.numbers.rationals import as_fraction, to_fmpq
from asrg.numbers.roots import real_roots
from certificates.files import load
from gadget import BUILTIN_GAMES, Audit, audit, builtin_game
from gadget.equilibria.points import ExactPoint
from gadget.equilibria.product import Product
from gadget.kkt.conditions import flow
from gadget.kkt.parts import Part
from gadget.kkt.splitting import split
from gadget.proofs.certificate import PartProof, certificate_text
from gadget.search.auditing import product_of

SHIPPED = Path(certificates.__file__).with_name("shipped")


def all_equilibria(game: Game, *, time_limit: float = 300, recheck: bool = True) -> Product:
    """Return all of finitely many equilibria, or raise UndecidedError.

    Without `recheck`, the checker sees only that the equilibria of a shipped certificate are
    equilibria. That there are no others is then taken from `prove`, which checks those files.
    """
    for name in BUILTIN_GAMES:
        if builtin_game(name) == game:
            # A missing or damaged file costs the time of an audit, and never the answer.
            with suppress(ValueError, LookupError, TypeError, AttributeError):
                return _from_certificate(game, load(SHIPPED / f"{name}.json"), recheck)
    return complete_product(audit(game, time_limit=time_limit))


def complete_product(result: Audit) -> Product:
    """Return the equilibria of a complete audit; raise UndecidedError for any other."""
    product = product_of(result)
    if product is None or result.status != "complete":
        raise UndecidedError(result.reason or "the game has infinitely many equilibria")
    return product


def reusing(gadget: Product, game: Game) -> Product:
    """Return the equilibria of a game whose parts are the gadget's, in the same order and scaled.

    Raises UndecidedError if they are not.
    """
    pieces = split(game)
    if list(map(_unscaled, pieces.parts)) != list(map(_unscaled, gadget.split.parts)):
        raise UndecidedError("the game's parts are not those of the gadget")
    return Product(
        pieces,
        tuple(
            tuple(_point(part, point.data()) for point in points)
            for part, points in zip(pieces.parts, gadget.points, strict=True)
        ),
    )


def _unscaled(part: Part) -> object:
    pieces = [piece for cost in part.costs for piece in cost.coefficients]
    unit = next((abs(c) for piece in pieces for c in piece if c), 1)
    breakpoints = [cost.breakpoints for cost in part.costs]
    return part.ends, part.legs, breakpoints, [[c / unit for c in piece] for piece in pieces]


def existence_certificate(product: Product) -> dict[str, Any]:
    """Return a certificate that the product's flows are distinct equilibria of its game."""
    proofs = [PartProof(list(points)) for points in product.points]
    return dict(json.loads(certificate_text(product.split, proofs, "partial")))


def _from_certificate(game: Game, certificate: Any, recheck: bool) -> Product:
    pieces = split(game)
    product = Product(
        pieces,
        tuple(
            tuple(_point(part, data) for data in entry["equilibria"])
            for part, entry in zip(pieces.parts, certificate["parts"], strict=True)
        ),
    )
    listed = existence_certificate(product)
    certificates.check(listed, listed=0)
    if recheck and certificates.check(certificate, listed=0).assumptions:
        raise ValueError("the certificate assumes something")
    if certificate["game"] != listed["game"] or certificate["count"] != str(product.count):
        raise ValueError("the certificate does not list all the equilibria of this game")
    return product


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
