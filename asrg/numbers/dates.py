"""Dates where numbers belong: a spreadsheet makes one of 1/2, and it then reads as a formula."""

import re

from asrg.errors import InputError
from asrg.messages import quoted

MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"

_DAY = "(?:0?[1-9]|[12][0-9]|3[01])"  # Or a month, since their order differs between countries.
_YEAR = "(?:19|20)[0-9]{2}"
_FORMS = (
    rf"{_DAY}(?P<day_first>[-/]|\. ?){_DAY}(?P=day_first)(?:{_YEAR}|[0-9]{{2}})",
    rf"(?:{_YEAR}|[0-9]{{2}})(?P<year_first>[-/]|\. ?){_DAY}(?P=year_first){_DAY}",
    # Of two parts alone, only a leading zero tells a date from a fraction or a difference.
    rf"0[1-9][-/](?:{_YEAR}|[0-9]{{1,2}})|(?:{_YEAR}|[0-9]{{1,2}})[-/]0[1-9]",
    r"0[1-9]\.(?:0[1-9]|1[0-2])",
    rf"(?:{_DAY}[-/. ]+{MONTH}|{MONTH}[-/. ]+[0-9]{{1,4}})(?:[-/., ]+[0-9]{{2,4}})?",
)
_DATE = re.compile(rf"\s*(?:{'|'.join(_FORMS)})\.?(?:[ T][0-9]{{1,2}}:.*)?\s*", re.IGNORECASE)


def refuse_date(text: str) -> None:
    """Refuse a text like 1/2/2026, 2026-01-02 or 2-Jan."""
    if _DATE.fullmatch(text):
        raise InputError(
            f"{quoted(text)} looks like a date, which a spreadsheet may have made of a fraction; "
            "type the number again, as a decimal or in a column formatted as text"
        )
