"""Keep a spreadsheet's row of totals from becoming a player or an edge."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from asrg.errors import InputError
from asrg.messages import quoted, warn
from asrg.numbers.rationals import exact_sum

_ALWAYS = ("total", "totals", "grand total", "sum")
_TOTAL = re.compile(
    r"\b(?:(?:sub|sous-)?tota(?:l|ls|le|li|al|les|lt|is|ux)|sum|sums|overall|altogether"
    r"|(?:zwischen|gesamt|end)?summe|(?:ins)?gesamt\w*|ergebnis|zusammen|somme|suma"
    r"|somma|summa|i alt|yhteensa|kokku|is viso|razem|ogołem|łacznie|celkem|soucet"
    r"|spolu|osszesen|osszeg|ukupno|skupaj|toplam|jumlah|σ|συνολο|αθροισμα|итого?|всего"
    r"|сумма|сума|разом|всього|усього|общо|укупно|סכום|סך הכל|סה.כ|المجموع|مجموع|الاجمالي)\b"
    r"|∑|合计|合計|总计|總計|総計|小计|小計|总和|總和|합계|총계|कुल|รวม"
)
_ALSO_NAMES = ("all", "tot", "som", "soma", "ensemble", "kopa", "viso", "tong")
_STATISTIC = re.compile(r"average|avg|mean|median|mittelwert|moyenne|promedio")
_LONGEST_GROUP = 200  # The rows that a subtotal may sum.
_ROUNDING = Fraction(1, 100)


class Summand(NamedTuple):
    """A row: its id and its other texts, its value if that is a number, and its count."""

    line: int
    labels: Sequence[str]
    value: Fraction | None
    copies: int = 1


def check_totals(rows: Sequence[Summand], noun: str) -> None:
    """Refuse a row with a total's name that holds the sum of the others, or of its neighbours.

    In the first and the last row any label may hold the name, and in a longer phrase. A row that
    has the name and not the sum is kept, with a warning.
    """
    for at, row in enumerate(rows):
        name = _folded(row.labels[0]).rstrip(":.")
        is_outer = at in (0, len(rows) - 1)
        is_named = bool(_TOTAL.fullmatch(name)) or (
            is_outer and any(_TOTAL.search(_folded(each)) for each in row.labels)
        )
        may_be_total = is_named or (name in _ALSO_NAMES and len(rows) > 2)
        if (noun == "player" and name in _ALWAYS) or (may_be_total and _is_sum(rows, at, is_outer)):
            owner = f", {noun} {quoted(row.labels[0])}" if row.labels[0] else ""
            raise InputError(
                f"line {row.line}{owner}: this looks like a row of totals; "
                f"remove it or rename the {noun}"
            )
        if rows[1:] and (is_named or _STATISTIC.fullmatch(name)):
            label = quoted(" ".join(row.labels).strip())
            warn(f"{label} is named like a summary, but is read as one more {noun}")


def _is_sum(rows: Sequence[Summand], at: int, is_outer: bool) -> bool:
    """Try the sums of all other rows, and of those just above or below, with and without counts."""
    if (value := rows[at].value) is None or len(rows) == 1:
        return False
    above, below = rows[max(at - _LONGEST_GROUP, 0) : at][::-1], rows[at + 1 :][:_LONGEST_GROUP]
    others = [*rows[:at], *rows[at + 1 :]]
    if len(others) < rows[at].copies == sum(row.copies for row in others):
        return True
    sums: list[Fraction] = []
    for is_counted in False, True:
        for side in above, below:
            sums += [*accumulate(_amounts(side, is_counted))][1:]
        sums.append(exact_sum(_amounts(others, is_counted)))
    return any(abs(each - value) <= _ROUNDING * value for each in sums if value or is_outer)


def _amounts(rows: Sequence[Summand], is_counted: bool) -> list[Fraction]:
    return [(row.value or Fraction(0)) * (row.copies if is_counted else 1) for row in rows]


def _folded(text: str) -> str:
    """Return lower case without the accents of European alphabets."""
    if text.isascii():
        return text.lower()
    plain = re.sub(
        "[\u0300-\u036f\u0653-\u0655]", "", unicodedata.normalize("NFD", text.casefold())
    )
    return unicodedata.normalize("NFC", plain)
