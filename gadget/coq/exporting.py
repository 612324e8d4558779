"""From a certificate to the files of a folder in which `make` has Coq prove its statement."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import product
from math import prod
from typing import Any

from asrg.errors import InputError, UndecidedError
from asrg.files.documents import game_from_dict
from asrg.numbers.rationals import to_fmpq
from certificates.anarchy import optimum
from certificates.core.checker import Proved, verify
from certificates.core.conclusions.corollaries import Fit, corollary
from certificates.core.conclusions.decisions import Decided
from gadget.coq import statement
from gadget.coq.evidence import solving, writing
from gadget.coq.evidence.solutions import Solution
from gadget.coq.layout import Layout, lay_out
from gadget.coq.statement import Theorem
from gadget.coq.tables import Table, table_of

MOST_EQUILIBRIA = 100
_BITS = 128


@dataclass(frozen=True)
class Export:
    """The text of each file by its path in the folder, and the theorems that Result.v states.

    `tables` describes all the equilibria, if the theorems list them. `notes` says what is left out.
    """

    files: dict[str, str]
    theorems: list[Theorem]
    layout: Layout
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()


def checked(certificate: Any) -> tuple[Proved, Fit | Decided | None]:
    """Return what a certificate proves, and its corollary; or raise the checker's errors."""
    proved = verify(certificate)
    follows = corollary(proved, certificate["corollary"]) if "corollary" in certificate else None
    if "optimum" in certificate:  # Coq does not prove it, but a false certificate is not exported.
        optimum(proved, certificate["optimum"])
    return proved, follows


def export(certificate: Any) -> Export:
    """Check a parsed certificate, and return the folder that proves its count or its decision.

    Raises the checker's errors, InputError for what the Coq library does not cover, and
    UndecidedError if its rules give no proof. The time that this takes has no limit.
    """
    return export_checked(certificate, *checked(certificate))


def export_checked(certificate: Any, proved: Proved, follows: Fit | Decided | None) -> Export:
    """Return the folder for a certificate, given what `checked` has returned for it."""
    decided = follows if isinstance(follows, Decided) else None
    if not decided:
        _require_a_count(proved)
    layout = lay_out(game_from_dict(certificate["game"]))
    tables: list[Table] = []
    if decided and decided.witness is not None:
        data, theorems = _witness(layout, proved, decided.witness, decided.bound)
    else:
        data, theorems, tables = _count(layout, proved.count, decided.bound if decided else None)
    own = {"Evidence.v": data, "Result.v": statement.result_text(layout, theorems)}
    makefile = files("gadget.coq").joinpath("folder.mk").read_text()
    library = dict(_sources(files("certificates") / "coq", "library"))
    return Export({**library, "Makefile": makefile, **own}, theorems, layout, tables)


def _require_a_count(proved: Proved) -> None:
    if any(part.assumptions for part in proved.parts):
        raise InputError("the proof has assumptions; `asrg audit` writes one without")
    if proved.claim == "infinite":
        raise InputError("the game has infinitely many equilibria, which Coq cannot list")
    if proved.count is None:
        raise InputError("the certificate does not claim that its list of equilibria is complete")


def _count(
    layout: Layout, count: int | None, bound: Fraction | None
) -> tuple[str, list[Theorem], list[Table]]:
    """Prove the count. With a bound, prove also that no equilibrium keeps to it."""
    too_many = InputError(
        f"the game has over {MOST_EQUILIBRIA} equilibria, too many to list in Coq"
    )
    if (count or 0) > MOST_EQUILIBRIA:
        raise too_many
    solved = []
    for k, region in enumerate(layout.regions):
        solved.append(solving.solve(region, f"part{k}"))
        if prod(len(own.solutions) for own in solved) > MOST_EQUILIBRIA:
            raise too_many
    tables = [table_of(layout, choice) for choice in product(*(s.solutions for s in solved))]
    if count not in (None, len(tables)):
        raise UndecidedError(f"the second audit counts {len(tables)}, and the certificate {count}")
    theorems = [statement.count_theorem(layout, tables)]
    if bound is None:
        theorems += filter(None, [statement.line_theorem(layout, tables)])
    elif all(any(row.pays[0] > to_fmpq(bound) for row in table) for table in tables):
        theorems.append(statement.refusal_theorem(to_fmpq(bound)))
    else:
        raise UndecidedError("the costs at an equilibrium are too close to the bound to compare")
    return writing.count_evidence(layout, solved), theorems, tables


def _witness(
    layout: Layout, proved: Proved, witness: Sequence[int], bound: Fraction
) -> tuple[str, list[Theorem]]:
    choice = list(_solutions(layout, proved, witness))
    table = table_of(layout, choice)
    if any(row.pays[1] > to_fmpq(bound) for row in table):
        raise UndecidedError("the costs at the witness are too close to the bound to compare")
    theorem = statement.witness_theorem(layout, table, to_fmpq(bound))
    return writing.witness_evidence(layout, choice), [theorem]


def _solutions(layout: Layout, proved: Proved, witness: Sequence[int]) -> Iterator[Solution]:
    """Yield each region's share of the equilibrium that the certificate names."""
    flows = {(p, e): (d, d) for e, crossing in proved.forced.items() for p, d in crossing.items()}
    copies = ((part, copy) for part in proved.parts for copy in part.copies)
    for (part, copy), place in zip(copies, witness, strict=True):
        for (j, e), (low, high) in part.equilibria[place].enclosure(_BITS).items():
            share = Fraction(1, part.part.legs[j].count)
            flows |= {(p, copy.edges[e]): (share * low, share * high) for p in copy.players[j]}
    game = layout.game
    for region in layout.regions:
        bounds = {}
        for j, e in region.part.pairs:
            low, high = flows[game.players[region.owners[j]].id, game.edges[region.edges[e]].id]
            bounds[j, e] = to_fmpq(low), to_fmpq(high)
        yield solving.solution_near(region, bounds)


def _sources(folder: Traversable, path: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _sources(entry, f"{path}/{entry.name}")
        elif entry.name.endswith(".v") or entry.name == "Makefile":
            yield f"{path}/{entry.name}", entry.read_text(encoding="utf-8")
