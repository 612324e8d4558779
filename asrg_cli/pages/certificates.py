"""The pages of `check` and `prove`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from asrg.files.text_files import path_text
from asrg_cli.blocks import Block
from asrg_cli.numerals import DIGITS
from asrg_cli.pages.equilibria import equilibria_page, read_back
from certificates import Report

if TYPE_CHECKING:
    from reduction import Proofs


def check_page(report: Report, game: str | None, digits: int | None) -> Iterator[Block]:
    """Yield the statement that a certificate proves, and its equilibria."""
    about = f"The proof is about {game}." if game else "Use --game to confirm which game that is."
    yield f"{report.text(digits or DIGITS)}\n{about}"
    yield from equilibria_page([read_back(each) for each in report.equilibria], digits)


def proofs_page(result: Proofs, out: str | None) -> Iterator[Block]:
    """Yield what each new certificate proves, and how the shipped copies compare."""
    yield from (str(proof).replace(": ", "\n  Proved: ", 1) for proof in result)
    shipped = "are current" if result.ok else "are NOT all current"
    where = "" if out is None else f"\nThey are in {path_text(out)}."
    yield (
        f"The independent checker accepted all {len(result.certificates)} certificates.{where}\n"
        f"The shipped copies {shipped}."
    )
