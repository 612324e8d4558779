"""A page as LaTeX that needs no package: `tabular`s, with the paragraphs as comments."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from asrg_cli.blocks import STAND_INS, Block, Table

_ROWS_ON_A_PAGE = 36
_COLUMNS_ON_A_PAGE = 4
_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # After \\ these would be its arguments.
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "-": "-{}",
    "−": "$-$",
    "≈": r"$\approx$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "→": r"$\to$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308", "`'^~=.\"", strict=True))
_ACCENTS |= dict(zip("\u0306\u030a\u030b\u030c\u0327", "urHvc", strict=True))
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
_NUMBER = re.compile(r"(≈?)(-?[0-9]+(?:[./][0-9]+)?)(?:e\+?(-?[0-9]+))?")


def source(page: Iterable[Block]) -> str:
    """Return ASCII text for `\\input`. A table too long or too wide for a page comes in parts."""
    parts: list[str] = []
    for block in page:
        if isinstance(block, Table):
            parts += _tabulars(block)
        if text := block.footnote if isinstance(block, Table) else block:
            lines = ("".join(map(_in_comment, line)) for line in text.split("\n"))
            parts.append("\n".join(f"% {line}" for line in lines))
    return "\n\n".join(parts) + "\n"


def escaped(text: str) -> str:
    """Return LaTeX that prints the text; a letter that its fonts lack prints as its code."""
    return "".join(map(_letter, unicodedata.normalize("NFC", text)))


def _in_comment(letter: str) -> str:
    if letter in STAND_INS or " " <= letter <= "~":
        return STAND_INS.get(letter, letter)
    base = unicodedata.normalize("NFD", letter)[0]
    return base if base.isascii() and base.isalpha() else f"[U+{ord(letter):04X}]"


def _letter(letter: str) -> str:
    if letter in _SIGNS or " " <= letter <= "~":
        return _SIGNS.get(letter, letter)
    if letter in _GREEK:
        name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.title() if letter.isupper() else name}$"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(letter):04X}{{]}}"


def _cell(text: str, *, numeric: bool) -> str:
    if not numeric or not (match := _NUMBER.fullmatch(text)):
        return escaped(text)
    about, digits, exponent = match.groups()
    power = f" \\times 10^{{{exponent}}}" if exponent else ""
    return "$" + (r"{\approx}" if about else "") + f"{digits}{power}$"


def _tabulars(table: Table) -> Iterator[str]:
    count = len(table.headings)
    step = count if table.prose else _COLUMNS_ON_A_PAGE
    for first in range(table.keys, max(count, table.keys + 1), step):
        columns = [*range(table.keys), *range(first, min(first + step, count))]
        for start in range(0, len(table.rows), _ROWS_ON_A_PAGE):
            yield _tabular(table, columns, table.rows[start : start + _ROWS_ON_A_PAGE])


def _tabular(table: Table, columns: Sequence[int], rows: Sequence[Sequence[str]]) -> str:
    kinds = ["r" if table.is_numeric(k) else "l" for k in columns]
    if table.prose:
        kinds[-1] = r"p{0.45\linewidth}"
    body = (
        " & ".join(_cell(row[k], numeric=table.is_numeric(k)) for k in columns) + r" \\"
        for row in rows
    )
    heading = " & ".join(escaped(table.headings[k]) for k in columns) + r" \\"
    lines = [r"\hline", heading, r"\hline", *body, r"\hline"]
    return "\n".join([f"\\begin{{tabular}}{{{''.join(kinds)}}}", *lines, r"\end{tabular}"])
