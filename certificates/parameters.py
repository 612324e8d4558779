"""Put the values of a game file's parameters into its formulas, for comparing it with a proof's."""

import re
from typing import Any

from certificates.core.reading import is_number, quoted, require, table

_FORMULA_KEYS = {"cost", "upto", "toll", "demand"}
_NESTING_KEYS = {"edges", "players", "trips"}
_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
_WORD = re.compile(rf"{_DECIMAL}|[A-Za-z_][A-Za-z0-9_]*")
_NAME_AFTER_EXPONENT = re.compile(rf"(?:\^|\*\*)[-+−\s]*+{_DECIMAL}[A-Za-z]")
_RESERVED = "xe?|e[0-9]*|x?(exp|log|ln|sqrt)|log2|log10|max|min|abs|if|else|inf(init[ey])?|oo|nan"
_NAME = re.compile(rf"(?!(?:{_RESERVED})$)[a-z][a-z0-9_]*", re.IGNORECASE | re.ASCII)


def with_values_put_in(data: Any) -> Any:
    """Return the data without "parameters". Whatever is malformed is left for the core to refuse.

    >>> with_values_put_in({"parameters": {"K": "1/2"}, "edges": [{"id": "K", "cost": "Kx + 2K"}]})
    {'edges': [{'id': 'K', 'cost': '(1/2)x + 2(1/2)'}]}
    """
    if not isinstance(data, dict) or "parameters" not in data:
        return data
    values = {name: str(value) for name, value in table(data["parameters"]).items()}
    for name, value in values.items():
        require(_NAME.fullmatch(name), f"{quoted(name)} cannot be the name of a parameter")
        require(is_number(value), f"the parameter {quoted(name)} is not a number")

    def word(match: re.Match[str]) -> str:
        if (name := match[0]) in values:
            return f"({values[name]})"
        is_multiple = name[-1] in "xX" and name[:-1] in values and name.lower() != "max"
        return f"({values[name[:-1]]})x" if is_multiple else name

    def entry(key: str, value: Any) -> Any:
        if key in _FORMULA_KEYS and isinstance(value, str):
            require(not _NAME_AFTER_EXPONENT.search(value), "a^2b can be read two ways")
            return _WORD.sub(word, value)
        if key == "costs" and isinstance(value, dict):
            return {player: entry("cost", cost) for player, cost in value.items()}
        if (key in _NESTING_KEYS or key == "cost") and isinstance(value, list):
            return [record(each) if isinstance(each, dict) else each for each in value]
        return value

    def record(fields: dict[str, Any]) -> dict[str, Any]:
        return {key: entry(key, value) for key, value in fields.items()}

    return record({key: value for key, value in data.items() if key != "parameters"})
