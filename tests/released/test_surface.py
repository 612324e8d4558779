"""A program that was written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.released import surface

RELEASE = json.loads(Path(__file__).with_name("0.1.0.json").read_text())


def takes_every_call(old, new):
    """Old positions keep their places, old defaults their values, and all else is optional."""

    def split(parameter):
        kind, _, rest = parameter.partition(" ")
        name, equals, default = rest.partition("=")
        return name, (kind, equals + default)

    before, after = dict(map(split, old)), dict(map(split, new))
    positions = [name for name, (kind, _) in before.items() if kind.startswith("POSITIONAL")]
    return (
        list(after)[: len(positions)] == positions
        and all(
            name in after
            and after[name][0] in (kind, "POSITIONAL_OR_KEYWORD")
            and default in ("", after[name][1])
            for name, (kind, default) in before.items()
        )
        and all(
            default or kind.startswith("VAR")
            for name, (kind, default) in after.items()
            if name not in before
        )
    )


@pytest.mark.parametrize(
    ("new", "verdict"),
    [
        (["POSITIONAL_OR_KEYWORD a", "KEYWORD_ONLY b=1", "KEYWORD_ONLY c=0"], True),
        (["POSITIONAL_OR_KEYWORD a", "KEYWORD_ONLY b=1", "KEYWORD_ONLY c"], False),
        (["POSITIONAL_OR_KEYWORD a", "KEYWORD_ONLY b=2"], False),
        (["POSITIONAL_OR_KEYWORD z=0", "POSITIONAL_OR_KEYWORD a", "KEYWORD_ONLY b=1"], False),
        (["KEYWORD_ONLY a", "KEYWORD_ONLY b=1"], False),
        (["POSITIONAL_OR_KEYWORD a"], False),
    ],
)
def test_the_comparison_sees_a_break(new, verdict):
    assert takes_every_call(["POSITIONAL_OR_KEYWORD a", "KEYWORD_ONLY b=1"], new) is verdict


def test_names_and_parameters():
    found = surface.names()
    assert RELEASE["names"].keys() - found.keys() == set()
    broken = {
        name: found[name]
        for name, old in RELEASE["names"].items()
        if old is not None and not takes_every_call(old, found[name] or [])
    }
    assert broken == {}


def test_flags():
    found = surface.flags()
    assert RELEASE["flags"].keys() - found.keys() == set()
    commands = {flag.split()[0] for flag in RELEASE["flags"]}
    for flag, (words, required, choices) in found.items():
        old_words, was_required, old_choices = RELEASE["flags"].get(flag, (words, False, []))
        assert words == old_words, flag
        assert was_required or not required or flag.split()[0] not in commands, flag
        assert set(old_choices) <= set(choices), flag


def test_json_fields():
    found = surface.json_fields()
    for line, paths in RELEASE["json"].items():
        # A field that was null may have gained a value.
        present = {*found[line], *(path.partition(":")[0] for path in found[line])}
        assert set(paths) - present == set(), line
