"""A bracket after a heading is dropped if it is a unit. Any other may change what is meant."""

import re
from collections.abc import Collection

from asrg.errors import InputError
from asrg.messages import quoted, warn

_BRACKET = re.compile(r"[(\[](.*)[)\]]$")
_HARMLESS = re.compile(
    r"(?:(?:milli|micro|kilo|centi|mega|giga)?(?:second|minute|hour|day|year|met(?:er|re)|mile|bit"
    r"|byte|gram|ton|tonne|lit(?:er|re)|watt|vehicle|car|truck|trip|person|passenger|user|job|packet"
    r"|request|unit|cent|euro|dollar|pound|point)s?"
    r"|[mµun]?s|sec|min|mins|h|hr|hrs|k?m|mi|ft|t|kg|[kmg]?(?:b|bit|bps|w|wh)|veh|vph|pc[eu]|pax|req"
    r"|mph|kph|eur|usd|gbp|chf|cad|aud|jpy|cny|inr|x|in|per|each|optional|required"
    r"|allowed|id|ids|name|node|text|number|formula|expression|[^\w%]|1)"
)
_OTHER_MEANINGS = {
    "edges": re.compile(""),  # No unit fits a list or a truth value, and one word can invert it.
    "nonatomic": re.compile(""),
    "cost": re.compile(r"total|sum\b|marginal|cumul|inverse|integral"),
    "demand": re.compile(r"total|sum\b|\ball\b|together"),
}


def check_bracket(cell: str, key: str, keys: Collection[str]) -> None:
    """Refuse a heading like "edges (forbidden)", and warn of any other bracket that is no unit."""
    bracket = _BRACKET.search(cell)
    if not bracket or all(map(_HARMLESS.fullmatch, re.findall(r"\w+|\S", bracket[1].lower()))):
        return
    is_open = key in _OTHER_MEANINGS and (key != "demand" or "count" in keys)
    if is_open and _OTHER_MEANINGS[key].search(bracket[1].lower()):
        raise InputError(
            f"in the heading {quoted(cell)}, {quoted(bracket[1])} is no unit and may change what "
            f"the column means; if it does hold '{key}', remove the bracket"
        )
    warn(f"the column {quoted(cell)} is read as '{key}', and its bracket is passed over")
