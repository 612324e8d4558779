"""Users' text as LaTeX that prints it and does nothing else, and how wide it will be."""

import re
import unicodedata
from typing import NamedTuple

from asrg_cli.blocks import STAND_INS

CODE_START = "{[}U+"
DIGIT_WIDTH = 5.0
_WIDTHS = {  # In points, rounded up from Computer Modern at 10 points.
    letter: width
    for letters, width in {
        "il.,:;!'[]|": 2.8,
        " fj-": 3.4,
        "Irst()": 4.0,
        "cez": 4.5,
        "0123456789ago/$*?{}\\^~`_": DIGIT_WIDTH,
        'Jbdhknpquvxy"S': 5.6,
        "EFLPZ": 6.9,
        "ABCDGHKNOQRTUVXYw&+=<>@≈×≤≥≠−": 7.9,
    }.items()
    for letter in letters
}
_WIDEST_LETTER = 10.3
_LONGEST_WORD = 36  # Points. A longer word may be broken at the end of a line.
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
_GREEK_WORDS = {
    letter: (str.title if letter.isupper() else str.lower)(
        unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    )
    for letter in _GREEK
}
GREEK_NAMES = frozenset(_GREEK_WORDS.values())


class Atom(NamedTuple):
    """Some TeX within which no line is broken, and a bound on its width in points."""

    tex: str
    width: float


def comment(text: str) -> str:
    """Return the lines of a text as comments in ASCII."""
    return "\n".join("% " + "".join(map(_in_comment, line)) for line in text.split("\n"))


def text_atoms(text: str) -> list[Atom]:
    """Return the words of a text, each with the space after it; a long one letter by letter."""
    atoms = []
    for word in re.findall(r"[^ ]+ ?| ", unicodedata.normalize("NFC", text)):
        parts = [word] if text_width(word) <= _LONGEST_WORD else re.findall(". ?", word, re.DOTALL)
        atoms += [Atom(escaped(part), text_width(part)) for part in parts]
    return atoms


def text_width(text: str) -> float:
    """Return a bound on the width of the escaped text."""
    stretch = 1.2 * len(re.findall("[.,:;!?] ", text))  # TeX widens the space after these.
    return stretch + sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in _WIDTHS:
        return _WIDTHS[letter]
    is_code = _letter(letter).startswith(CODE_START)
    return text_width(f"[U+{ord(letter):04X}]") if is_code else _WIDEST_LETTER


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
    if letter in _GREEK_WORDS:
        return f"$\\{_GREEK_WORDS[letter]}$"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{CODE_START}{ord(letter):04X}{{]}}"
