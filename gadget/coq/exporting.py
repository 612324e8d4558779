"""From a certificate to the files of a folder in which `make` has Coq prove its statement."""

from __future__ import annotations

import json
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
from asrg.game import Game
from asrg.numbers.rationals import to_fmpq
from certificates.anarchy import optimum
from certificates.core.checker import Proved, ProvedPart, verify
from certificates.core.conclusions.corollaries import Fit, corollary
from certificates.core.conclusions.decisions import Decided
from certificates.statement import check
from gadget.coq import statement
from gadget.coq.evidence import writing
from gadget.coq.evidence.points import solution_of
from gadget.coq.evidence.solutions import KKTPoint
from gadget.coq.layout import Layout, lay_out, require_coq_model
from gadget.coq.statement import Theorem
from gadget.coq.tables import Table, table_of
from gadget.kkt.conditions import Step
from gadget.search.auditing import audit

MOST_EQUILIBRIA = 100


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
    """Return what a certificate proves, and its corollary; or raise the checker's errors.

    A valid certificate of another kind than the search's raises InputError.
    """
    if isinstance(certificate, dict) and "parts" not in certificate:
        check(certificate, listed=0)
        require_coq_model(game_from_dict(certificate["game"]))
        raise InputError("the certificate has no proof by cases, and Coq follows no other kind")
    proved = verify(certificate)
    follows = corollary(proved, certificate["corollary"]) if "corollary" in certificate else None
    if "optimum" in certificate:  # Coq does not prove it, but a false certificate is not exported.
        optimum(proved, certificate["optimum"])
    return proved, follows


def export(certificate: Any) -> Export:
    """Check a parsed certificate, and return the folder that proves its list or its decision.

    Raises the checker's errors, InputError for what the Coq library does not cover, and
    UndecidedError for a step that it cannot follow. The time that this takes has no limit.
    """
    return export_checked(certificate, *checked(certificate))


def export_checked(certificate: Any, proved: Proved, follows: Fit | Decided | None) -> Export:
    """Return the folder for a certificate, given what `checked` has returned for it."""
    decided = follows if isinstance(follows, Decided) else None
    if not decided:
        _require_a_list(proved)
    require_coq_model(game := game_from_dict(certificate["game"]))
    if decided and decided.witness is None and not all(map(_is_listed, proved.parts)):
        certificate, proved = _complete_certificate(game)
    layout = lay_out(game, proved, certificate["cuts"])
    tables: list[Table] = []
    if decided and decided.witness is not None:
        data, theorems = _witness(layout, decided.witness, decided.bound)
    elif not decided and proved.count is None:
        known, listed = _listed(layout)
        data = writing.list_evidence(layout, known, None)
        theorems = [statement.existence_theorem(layout, listed)]
    else:
        proofs = [entry["proof"] for entry in certificate["parts"]]
        data, theorems, tables = _count(layout, proofs, decided.bound if decided else None)
    own = {"Evidence.v": data, "Result.v": statement.result_text(layout, theorems)}
    makefile = files("gadget.coq").joinpath("folder.mk").read_text()
    library = dict(_sources(files("certificates") / "coq", "library"))
    return Export({**library, "Makefile": makefile, **own}, theorems, layout, tables)


def _require_a_list(proved: Proved) -> None:
    if any(part.assumptions for part in proved.parts):
        raise InputError("the proof has assumptions; `asrg audit` writes one without")
    if proved.claim == "infinite":
        raise InputError("the game has infinitely many equilibria, which Coq cannot list")
    if not all(part.equilibria for part in proved.parts):
        raise InputError("the certificate lists no equilibrium")


def _is_listed(part: ProvedPart) -> bool:
    return part.complete and not part.assumptions


def _complete_certificate(game: Game) -> tuple[Any, Proved]:
    """A decision's "no" may rest on lower bounds alone. Coq's rests on a list of the equilibria."""
    result = audit(game, time_limit=None)
    if result.status == "undecided" or not result.certificate:
        raise UndecidedError("the certificate does not list the equilibria, and no audit could")
    proved, _ = checked(certificate := json.loads(result.certificate))
    _require_a_list(proved)
    return certificate, proved


def _listed(layout: Layout) -> tuple[list[list[KKTPoint]], list[Table]]:
    """Return each part's solutions, and a table for each choice of one in every copy."""
    if prod(len(placed.proved.equilibria) for placed, _ in layout.copies) > MOST_EQUILIBRIA:
        raise InputError(f"the game has over {MOST_EQUILIBRIA} equilibria, too many to list in Coq")
    known = [[solution_of(p, each) for each in p.proved.equilibria] for p in layout.parts]
    options = (own for p, own in zip(layout.parts, known, strict=True) for _ in p.copies)
    return known, [table_of(layout, choice) for choice in product(*options)]


def _count(
    layout: Layout, proofs: Sequence[Sequence[Step]], bound: Fraction | None
) -> tuple[str, list[Theorem], list[Table]]:
    """Prove the count. With a bound, prove also that no equilibrium keeps to it."""
    known, tables = _listed(layout)
    theorems = [statement.count_theorem(layout, tables)]
    if bound is None:
        theorems += filter(None, [statement.line_theorem(layout, tables)])
    elif all(any(row.pays[0] > to_fmpq(bound) for row in table) for table in tables):
        theorems.append(statement.refusal_theorem(to_fmpq(bound)))
    else:
        raise UndecidedError("the costs at an equilibrium are too close to the bound to compare")
    return writing.list_evidence(layout, known, proofs), theorems, tables


def _witness(layout: Layout, witness: Sequence[int], bound: Fraction) -> tuple[str, list[Theorem]]:
    named = zip(layout.copies, witness, strict=True)
    choice = [solution_of(placed, placed.proved.equilibria[k]) for (placed, _), k in named]
    table = table_of(layout, choice)
    if any(row.pays[1] > to_fmpq(bound) for row in table):
        raise UndecidedError("the costs at the witness are too close to the bound to compare")
    theorem = statement.witness_theorem(layout, table, to_fmpq(bound))
    return writing.witness_evidence(layout, choice), [theorem]


def _sources(folder: Traversable, path: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _sources(entry, f"{path}/{entry.name}")
        elif entry.name.endswith(".v") or entry.name == "Makefile":
            yield f"{path}/{entry.name}", entry.read_text(encoding="utf-8")
