"""Keep a spreadsheet's row of totals from becoming a player or an edge."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, islice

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


def check_total(
    labels: Sequence[str],
    value: Fraction | None,
    above: Sequence[Fraction],
    noun: str,
    *,
    is_last: bool,
) -> None:
    """Refuse a row with a total's name whose value is the sum of those above, or of the last few.

    The first label is the row's id. In the last row any label may hold the name, and in a longer
    phrase. A row that has the name and not the sum is kept, with a warning.
    """
    name = _folded(labels[0]).rstrip(":.")
    is_named = bool(_TOTAL.fullmatch(name)) or (
        is_last and any(_TOTAL.search(_folded(each)) for each in labels)
    )
    may_be_total = is_named or (name in _ALSO_NAMES and len(above) > 1)
    if (noun == "player" and name in _ALWAYS) or (
        may_be_total and value is not None and _is_sum(value, above, is_last)
    ):
        raise InputError(f"this looks like a row of totals; remove it or rename the {noun}")
    if above and (is_named or _STATISTIC.fullmatch(name)):
        label = quoted(" ".join(labels).strip())
        warn(f"{label} is named like a summary, but is read as one more {noun}")


def _is_sum(value: Fraction, above: Sequence[Fraction], is_last: bool) -> bool:
    if is_last and above and abs(exact_sum(above) - value) <= _ROUNDING * value:
        return True
    sums = accumulate(reversed(above[-_LONGEST_GROUP:]))
    return any(abs(each - value) < _ROUNDING * value for each in islice(sums, 1, None))


def _folded(text: str) -> str:
    """Return lower case without the accents of European alphabets."""
    if text.isascii():
        return text.lower()
    plain = re.sub(
        "[\u0300-\u036f\u0653-\u0655]", "", unicodedata.normalize("NFD", text.casefold())
    )
    return unicodedata.normalize("NFC", plain)
