"""JSON and TOML text, read without rounding and written with a line for each edge and player."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from asrg.errors import InputError
from asrg.limits import MAX_NESTING
from asrg.messages import printable, quoted

_JSON_ADVICE = (
    (r"//|/\*|#", 'JSON has no comments; use a "comment" key'),
    (r"[“”„‘’']", "JSON needs straight double quotes"),
    (r"[/*^x]", 'put fractions and expressions in quotes, like "1/3"'),
    (r",?\s*[]}]", "look for a comma after the last item, or a missing value"),
)
_LONG_DOTTED_KEY = re.compile(rf"^(?:[^.=#\n]*+\.){{{MAX_NESTING}}}", re.MULTILINE)
_TOO_DEEP = "it is nested past the limit"

_encode = json.JSONEncoder(ensure_ascii=False).encode


def parse_json(text: str) -> object:
    """Parse JSON, keeping every number as its text and refusing a repeated key."""
    try:
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_table
        )
    except json.JSONDecodeError as error:
        advice = (words for pattern, words in _JSON_ADVICE if re.match(pattern, text[error.pos :]))
        cause = next(advice, error.msg.removesuffix(" at").lower())
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}"
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def _table(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table = dict(pairs)
    if len(table) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" in {quoted(name)}" if isinstance(name := table.get("id"), str) else ""
        raise InputError(f"the key {quoted(key)} is given twice{owner}")
    return table


def parse_toml(text: str) -> object:
    """Parse TOML, keeping every decimal as its text."""
    import tomllib

    if _LONG_DOTTED_KEY.search(text):  # tomllib needs quadratic time and memory for these.
        raise InputError(_TOO_DEEP)
    try:
        return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"not valid TOML: {printable(str(error)[-200:])}; "
            'names, fractions and expressions go in straight quotes, like "1/3"'
        ) from None
    except ValueError:
        raise InputError("an integer is too long for TOML; put it in quotes") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None


def json_text(data: dict[str, Any]) -> str:
    """Write the contents of a game file as JSON."""
    entries = (f"  {_encode(key)}: {_entry(value, _encode, '  ')}" for key, value in data.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


def toml_text(data: dict[str, Any]) -> str:
    """Write the contents of a game file as TOML."""
    return "".join(f"{key} = {_entry(value, _inline_toml, '')}\n" for key, value in data.items())


def _entry(value: object, write: Callable[[object], str], indent: str) -> str:
    if not isinstance(value, list):
        return write(value)
    return "[\n" + ",\n".join(f"{indent}  {write(item)}" for item in value) + f"\n{indent}]"


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _encode(key)


def _inline_toml(value: object) -> str:
    if isinstance(value, dict):
        pairs = (f"{_toml_key(key)} = {_inline_toml(each)}" for key, each in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline_toml, value)) + "]"
    return _encode(value)
