"""Decimal commas and thousands separators, as spreadsheets write them.

Most numbers show what their marks mean: 0,5 and 1.234,5 and 1,234,567 can each be read one way.
A number like 1,234 cannot. It follows the numbers around it, or is refused.
"""

import re
from collections.abc import Iterable

from asrg.errors import InputError
from asrg.messages import quoted

_NUMERAL = re.compile(r"(?<![0-9])[0-9]++(?:[.,][0-9]++)++")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)[.,][0-9]+)?")
_EXTREME = re.compile(r"(?:max|min)\s*[(\[{]", re.IGNORECASE)
_SPACED = re.compile(r"[1-9][0-9]{0,2}(?:[ \u00a0\u2009\u202f'’][0-9]{3})++(?:[.,][0-9]+)?")


def marks_shown(cells: Iterable[str]) -> dict[str, set[str]]:
    """Return the roles, "decimal" or "thousands", that the clear numbers give to "." and ","."""
    roles: dict[str, set[str]] = {}
    for text in {part for cell in set(cells) for part in _numbers_apart(cell)}:
        for numeral in _NUMERAL.findall(text):
            if not _AMBIGUOUS.fullmatch(numeral):
                if grouped := _GROUPED.fullmatch(numeral):
                    roles.setdefault(grouped[1], set()).add("thousands")
                    numeral = numeral.replace(grouped[1], "")
                for mark in {".", ","}.intersection(numeral):
                    roles.setdefault(mark, set()).add("decimal")
    return roles


def with_decimal_points(cell: str, roles: dict[str, set[str]]) -> str:
    """Rewrite the numbers of a cell with a decimal point and no thousands separators."""
    if _SPACED.fullmatch(cell):
        return re.sub(r"[^0-9.]", "", cell.replace(",", "."))
    parts = _numbers_apart(cell)
    return ",".join(_NUMERAL.sub(lambda match: _plain(match[0], roles), part) for part in parts)


def is_numeral(text: str) -> bool:
    """Tell whether digits with a comma among them can be one number, as 1,5 and 1,200.5 can."""
    return bool(re.fullmatch(r"[0-9]+,[0-9]+", text) or _GROUPED.fullmatch(text))


def _plain(numeral: str, roles: dict[str, set[str]]) -> str:
    if ambiguous := _AMBIGUOUS.fullmatch(numeral):
        mark = ambiguous[1]
        if len(roles.get(mark, ())) != 1:
            raise InputError(
                f"{quoted(numeral)} can be read two ways; write {numeral.replace(mark, '')} "
                f"if '{mark}' separates thousands, or {numeral}0 if it starts the decimals"
            )
        return numeral.replace(mark, "." if "decimal" in roles[mark] else "")
    if grouped := _GROUPED.fullmatch(numeral):
        numeral = numeral.replace(grouped[1], "")
    return numeral.replace(",", ".")


def _numbers_apart(cell: str) -> list[str]:
    """Cut a cell at the commas that may part the terms of a max or min, for the parser to judge."""
    return cell.split(",") if ";" not in cell and _EXTREME.search(cell) else [cell]
