"""What is known of each part of a game, from a shipped proof or else from an audit."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from typing import Any

from asrg.errors import UndecidedError
from asrg.game import Edge, Game, Player
from asrg.messages import quietly
from asrg.numbers.rationals import fraction_text
from asrg.workers.deadline import Deadline, TimeLimit
from asrg.workers.pool import in_place, workers
from certificates import RejectedError
from certificates.core.checker import verify, verify_part
from certificates.core.conclusions.corollaries import corollary
from gadget import Audit, Progress, audit
from gadget.equilibria.points import Point
from gadget.equilibria.product import Product
from gadget.kkt.parts import Part
from gadget.kkt.splitting import Split, split
from gadget.proofs.certificate import PartProof, certificate_text
from gadget.search.results import far_end_of, product_of
from reduction.shipped import Entry, models_for, shipped_proof

CONTINUUM = "the game has infinitely many equilibria"
_GRACE_SECONDS = 2.5  # For drawing conclusions after the limit; an audit takes up to 2 of them.

_ACCEPTED: set[bytes] = set()
"""Digests of what the checker has accepted, so that a script that reduces often waits once."""


@dataclass(frozen=True)
class Knowledge:
    """The equilibria found in each part, with an entry of a certificate for each.

    `missing` says why they may not be all, or is None. Unless `checked`, the checker has yet to see
    the entries in this game. A continuum runs from a part's first equilibrium to the `far_end`.
    """

    product: Product
    entries: tuple[Entry, ...]
    missing: str | None = None
    checked: bool = False
    far_end: tuple[int, Point] | None = None

    def certificate(self) -> dict[str, Any]:
        """Return the data of a certificate for all that is known."""
        pieces = self.product.split
        data = json.loads(certificate_text(pieces, [PartProof() for _ in pieces.parts], "partial"))
        for part, entry in zip(data["parts"], self.entries, strict=True):
            del part["equilibria"]
            part |= entry
        if all("proof" in entry for entry in self.entries):
            data |= {"claim": "complete", "count": fraction_text(self.product.count)}
        return dict(data)


@dataclass(frozen=True)
class Auditor:
    """Audits, and runs of the checker, that share one deadline."""

    deadline: Deadline
    jobs: int = 1
    progress: Callable[[Progress], None] | None = None

    def with_grace(self) -> Auditor:
        """Return an auditor with a little more time, to check what was found."""
        return replace(self, deadline=self.deadline.extended(_GRACE_SECONDS))

    def gather(self, game: Game, *, reuse: bool = True) -> Knowledge:
        """Audit the game. With `reuse`, a built-in part gets its shipped proof instead."""
        models = models_for(game) if reuse else []
        pieces = self._split(game, models) if models else None
        shipped = [shipped_proof(part) for part in pieces.parts] if pieces else []
        if pieces is None or not any(shipped):
            return self._audited(game)
        points, entries = zip(*(own or ((), {}) for own in shipped), strict=True)
        known = Knowledge(Product(pieces, points), entries)
        others = [k for k, own in enumerate(shipped) if not own]
        return self.extended(known, others) if others else known

    def extended(self, known: Knowledge, parts: Sequence[int]) -> Knowledge:
        """Audit these parts apart from the others, and add what that finds."""
        pieces = known.product.split
        found = self._audited(_game_of(pieces, parts))
        theirs = {part: k for k, part in enumerate(found.product.split.parts)}
        points, entries, far_end = list(known.product.points), list(known.entries), known.far_end
        for k in parts:
            if (n := theirs.get(pieces.parts[k])) is None:  # Cycles can hide some of a leg's edges.
                found = replace(found, missing="a part cannot be audited apart from the others")
            elif found.entries[n]:
                points[k], entries[k] = found.product.points[n], found.entries[n]
                if found.far_end and found.far_end[0] == n:
                    far_end = k, found.far_end[1]
        missing = known.missing or found.missing
        return Knowledge(Product(pieces, tuple(points)), tuple(entries), missing, far_end=far_end)

    def confirm(self, known: Knowledge) -> None:
        """Pass the knowledge through the checker, which raises RejectedError if it is wrong."""
        if not known.checked:
            text = json.dumps(known.certificate())
            if (digest := sha256(text.encode()).digest()) not in _ACCEPTED:
                self.check(text)
                _ACCEPTED.add(digest)

    def check(self, certificate: str, proofs: Sequence[Entry] = ()) -> None:
        """Raise the checker's RejectedError if there is one, or UndecidedError at the deadline.

        `proofs`, one for each part, are checked too, which saves reading a large game twice.
        """
        if error := self.call(_rejection, certificate, proofs):
            raise error

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Make a call in a worker, so that the deadline holds for it."""
        self.deadline.check()
        with workers(self.deadline, self.jobs) as pool:
            return pool.call(function, *arguments)

    def _split(self, game: Game, models: Sequence[Part] = ()) -> Split:
        pieces: Split = self.call(partial(split, models=models), game)
        return replace(pieces, game=game)

    def _audited(self, game: Game) -> Knowledge:
        with in_place(False):  # If FLINT is stuck or crashes, what was found may still settle it.
            result = audit(game, time_limit=self.deadline, jobs=self.jobs, progress=self.progress)
        if product_of(result) is not None:
            return knowledge_of(result)
        pieces = self.with_grace()._split(game)
        nothing = Product(pieces, ((),) * len(pieces.parts))
        return Knowledge(nothing, ({},) * len(pieces.parts), result.reason, checked=True)


def knowledge_of(result: Audit) -> Knowledge:
    """Return what an audit has found, or raise UndecidedError if that is nothing."""
    product = product_of(result)
    if product is None:
        raise UndecidedError(str(result.reason))
    if result.status != "complete":
        missing, far_end = result.reason or CONTINUUM, far_end_of(result)
        return replace(existence(product), missing=missing, checked=True, far_end=far_end)
    parts = json.loads(str(result.certificate))["parts"]
    entries = tuple({key: part[key] for key in ("equilibria", "proof")} for part in parts)
    return Knowledge(product, entries, checked=True)


def existence(product: Product) -> Knowledge:
    """Return no more than that the product's flows are equilibria."""
    entries = ({"equilibria": [point.data() for point in own]} for own in product.points)
    return Knowledge(product, tuple(entries), "no proof was sought")


def all_equilibria(game: Game, *, time_limit: TimeLimit = 300) -> Knowledge:
    """Return all of finitely many equilibria, checked in full, or raise UndecidedError."""
    auditor = Auditor(Deadline.after(time_limit))
    known = auditor.gather(game)
    try:
        if known.missing is None:
            auditor.confirm(known)
    except RejectedError:  # A damaged file costs an audit, and never the answer.
        known = auditor.gather(game, reuse=False)
    if known.missing:
        raise UndecidedError(known.missing)
    return replace(known, checked=True)


def carried_over(gadget: Knowledge, game: Game) -> Knowledge:
    """Return a gadget's knowledge for a game that is made of copies of its parts."""
    models = gadget.product.split.parts
    pieces = split(game, models=models)
    if not all(part in models for part in pieces.parts):
        raise UndecidedError("the game's parts are not those of the gadget")
    order = [models.index(part) for part in pieces.parts]
    product = Product(pieces, tuple(gadget.product.points[k] for k in order))
    return Knowledge(product, tuple(gadget.entries[k] for k in order), gadget.missing)


def _rejection(certificate: str, proofs: Sequence[Entry]) -> RejectedError | None:
    try:
        proved = verify(data := json.loads(certificate))
        if "corollary" in data:
            corollary(proved, data["corollary"])
        for part, entry in zip(proved.parts, proofs, strict=bool(proofs)):
            verify_part(part.part, part.copies, {"copies": [], **entry}, "complete")
    except RejectedError as error:
        return error
    return None


def _game_of(pieces: Split, parts: Sequence[int]) -> Game:
    """Return the first copies of these parts as a game, with a player for each leg on them.

    Each is allowed its leg's edges, which takes care of any zones.
    """
    game, copies = pieces.game, [pieces.copies[k][0] for k in parts]
    indices = sorted(edge for copy in copies for edge in copy.edges)
    kept, players, names = set(indices), list[Player](), dict[str, list[str]]()
    for player, legs in zip(game.players, pieces.legs, strict=True):
        for leg in (leg for leg in legs if leg.edges[0] in kept):
            allowed = [game.edges[edge].id for edge in leg.edges]
            players.append(Player(len(players), leg.source, leg.target, player.demand, allowed))
            names.setdefault(player.id, []).append(players[-1].id)
    edges = []
    for edge in map(game.edges.__getitem__, indices):
        own = {name: cost for old, cost in edge.costs.items() for name in names.get(old, ())}
        edges.append(Edge(edge.id, edge.source, edge.target, edge.cost, own, toll=edge.toll))
    with quietly():
        return Game(edges, players)
