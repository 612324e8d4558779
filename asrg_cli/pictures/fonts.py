"""Find installed fonts for the letters that the pictures' own font lacks."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

from asrg.messages import listed, quoted, warn

FONT = "DejaVu Sans"

_CODE = re.compile(r"\[U\+((?:10|[0-9A-F])?[0-9A-F]{4})]")
_REGULAR_WEIGHT = 400
_PLACEHOLDERS = "Last Resort"  # This font has a box for every letter.


def lettering(words: str) -> str:
    """Put its code in place of each letter that no installed font has."""
    return "".join(letter if _family(letter) else f"[U+{ord(letter):04X}]" for letter in words)


def choose_fonts(figure: Figure) -> None:
    """Give each text the fonts that have its letters."""
    for text in figure.findobj(Text):
        if not (words := text.get_text()).isascii():
            families = list(dict.fromkeys([FONT, *filter(None, map(_family, words))]))
            if families[1:]:  # A family's bold face may have fewer letters.
                text.set(fontfamily=families, fontweight="normal")


def has_other_fonts(figure: Figure) -> bool:
    """Tell whether any text needs more than the pictures' own font."""
    return any(text.get_fontfamily()[1:] for text in figure.findobj(Text))


def warn_of_codes(figure: Figure) -> None:
    """Say which letters are shown by their codes, if any are."""
    words = "".join(text.get_text() for text in figure.findobj(Text))
    letters = dict.fromkeys(chr(int(code, 16)) for code in _CODE.findall(words))
    if lacking := [quoted(letter) for letter in letters if not _family(letter)]:
        warn(
            f"no installed font has {listed(lacking, 5)}, so the picture shows codes like "
            "[U+6771] instead; install a font for that script, such as one of the Noto fonts"
        )


@cache
def _family(letter: str) -> str | None:
    if letter.isascii() or _has(font_manager.findfont(FONT), letter):
        return FONT
    return next((font.name for font in _installed() if _has(font.fname, letter)), None)


def _has(path: str, letter: str) -> bool:
    try:
        return bool(font_manager.get_font(path).get_char_index(ord(letter)))
    except (OSError, RuntimeError):
        return False


@cache
def _installed() -> Iterable[font_manager.FontEntry]:
    """List one upright face of each family, those newer than matplotlib's cache included."""
    manager = font_manager.fontManager
    known = {font.fname for font in manager.ttflist}
    for path in set(font_manager.findSystemFonts()) - known:
        with suppress(OSError, RuntimeError):
            manager.addfont(path)
    faces = {
        font.name: font
        for font in manager.ttflist
        if font.style == "normal" and font.weight in (_REGULAR_WEIGHT, "normal")
        if not font.name.startswith(_PLACEHOLDERS)
    }
    return [faces[name] for name in sorted(faces, key=lambda name: ("Sans" not in name, name))]
