"""The numbers of a SUBSET-SUM instance: reading them, and writing them for people and for JSON."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from asrg.errors import InputError
from asrg.files.text_files import PathLike, path_text, read_text
from asrg.messages import kind_of, located, quoted
from asrg.numbers.rationals import NumberLike, as_fraction, fraction_text, short_text

_MOST_SHOWN = 12
_WORD = re.compile(r"[^\s,]+")


def load_weights(path: PathLike) -> tuple[int, ...]:
    """Read weights from a text file: one a line, or separated by commas or spaces.

    A `#` starts a comment. Raises InputError, which names the line, unless there is at least one
    weight and each is a positive whole number.
    """
    weights = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        with located(f"{path_text(path)}: line {number}"):
            weights += [_weight(word) for word in _WORD.findall(line.partition("#")[0])]
    if not weights:
        raise InputError(f"{path_text(path)}: the file holds no weights")
    return tuple(weights)


def names_a_file(word: str) -> bool:
    """Tell whether a word on a command line is a file of weights. A whole number never is."""
    return not word.isdigit() and os.path.exists(word)


def split_weights(words: Sequence[str]) -> list[str]:
    """Return the weights on a command line, where commas may separate them as spaces do.

    Raises InputError where a comma may as well be meant to group a number's thousands.
    """
    for word in words:
        if re.fullmatch(r"\d{1,3}(,\d{3})+", word) and (words[1:] or ",0" in word):
            raise InputError(
                f"{quoted(word)} may be one weight or several; write {word.replace(',', '')} "
                f"or {word.replace(',', ' ')}"
            )
    return _WORD.findall(" ".join(words))


def as_weights(values: Iterable[NumberLike]) -> tuple[int, ...]:
    """Return the values, which must be one or more positive whole numbers."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"expected a list of weights, not {kind_of(values)}")
    weights = []
    for number, value in enumerate(values, 1):
        with located(f"weight {number}"):
            weights.append(_weight(value))
    if not weights:
        raise InputError("there are no weights; give at least one")
    return tuple(weights)


def as_target(value: NumberLike | None, weights: Sequence[int]) -> Fraction:
    """Return the target, by default half the total. It must lie between 0 and the total."""
    total = Fraction(sum(weights))
    with located("target"):
        target = total / 2 if value is None else as_fraction(value)
        if not 0 <= target <= total:
            raise InputError(
                f"{short_text(target)} is impossible: the sums of subsets lie between 0 and "
                f"{short_text(total)}"
            )
    return target


def weights_text(weights: Sequence[int]) -> str:
    """Write weights in braces; of a long list, only the first few."""
    shown = [short_text(Fraction(weight)) for weight in weights[:_MOST_SHOWN]]
    if len(weights) > _MOST_SHOWN:
        shown.append(f"and {len(weights) - _MOST_SHOWN:,} more")
    return "{" + ", ".join(shown) + "}"


def target_data(target: Fraction) -> int | str:
    """Return a target for JSON: an integer, or else a fraction as text."""
    return target.numerator if target.denominator == 1 else fraction_text(target)


def _weight(value: NumberLike) -> int:
    weight = as_fraction(value)
    if not weight:
        raise InputError("0 changes no sum, and its gadget would cost nothing; leave it out")
    if weight < 0:
        raise InputError(f"{short_text(weight)} is negative; a weight is a positive whole number")
    if weight.denominator > 1:
        raise InputError(
            f"{short_text(weight)} is not a whole number; multiply the weights and the target by "
            "a common denominator"
        )
    return weight.numerator
