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
    for cell in set(cells):
        for numeral in _NUMERAL.findall(cell):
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
    return _NUMERAL.sub(lambda match: _plain(match[0], roles), cell)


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


def with_semicolons(cell: str) -> str:
    """Part the terms of each max or min in a cell by semicolons, so that a comma is a number's.

    A comma between digits parts two terms if nothing else could, and is otherwise refused.
    """
    if ";" in cell or not (calls := len(_EXTREME.findall(cell))):
        return cell
    if (tight := re.search(r"[0-9]+,[0-9]+", cell)) and cell.count(",") > calls:
        raise InputError(
            f"{quoted(tight[0])} in {quoted(cell)} can be read two ways; part the terms by "
            "semicolons, or write decimal points and a space after each comma"
        )
    return cell.replace(",", ";")
