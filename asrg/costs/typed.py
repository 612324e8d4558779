"""A cost as one line of text, pieces included: `2x if x <= 1 else x^2 + 1`."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from asrg.costs.expression import expression_text
from asrg.costs.pieces import Piece
from asrg.numbers.rationals import fraction_text

_CONDITION = re.compile(r"\bif\s+x\s*(?:<=|≤)([^<≤]*?)\belse\b")


class TypedPiece(NamedTuple):
    """The text of a piece's end, which the last lacks, and of its formula."""

    upto: str | None
    formula: str


def typed_pieces(line: str) -> list[TypedPiece]:
    """Cut a line into its pieces.

    >>> [tuple(piece) for piece in typed_pieces("2x if x <= 1 else x^2 + 1")]
    [('1', '2x'), (None, 'x^2 + 1')]
    """
    if "else" not in line:
        return [TypedPiece(None, line)]
    parts = [part.strip() for part in _CONDITION.split(line)]
    return list(map(TypedPiece, [*parts[1::2], None], parts[::2]))


def typed_line(pieces: Iterable[TypedPiece]) -> str:
    """Join pieces to a line, with single spaces."""
    texts = (text if upto is None else f"{text} if x <= {upto} else" for upto, text in pieces)
    return " ".join(" ".join(texts).split())


def plainly_typed(piece: Piece) -> TypedPiece:
    """Return the texts of a piece, multiplied out."""
    upto = None if piece.upto is None else fraction_text(piece.upto)
    return TypedPiece(upto, expression_text(piece.expression))
