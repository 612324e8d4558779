import pytest

from asrg import InputError
from asrg.files.syntax import parse_json, parse_toml


def test_bare_numbers_keep_every_digit():
    long = "1" * 5000
    assert parse_json(f"[0.10000000000000000001, 1e400, {long}]") == [
        "0.10000000000000000001",
        "1e400",
        long,
    ]
    assert parse_toml("a = 1_000.000_000_000_000_000_1") == {"a": "1000.0000000000000001"}


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_json, '{"id": "e", "cost": 1, "cost": 2}', "'cost' is given twice in 'e'"),
        (parse_json, '{\n"demand": 1/3}', "line 2, column 12: .* in quotes"),
        (parse_json, '{"a": [1,]}', "comma after the last"),
        (parse_json, "// note\n{}", "no comments"),
        (parse_json, "{“a”: 1}", "straight double quotes"),
        (parse_json, "[" * 100_000, "nested"),
        (parse_toml, "\ndemand = 1/3", "line 2.* quotes"),
        (parse_toml, "a = " + "1" * 5000, "put it in quotes"),
        (parse_toml, "a = " + "[" * 100_000, "nested"),
        (parse_toml, "a." * 100_000 + "a = 1", "nested"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else None,
)
def test_refusals(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)
