"""A program that was written against a release keeps working."""

import json
from pathlib import Path

import pytest

from tests.released import surface


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


@pytest.fixture(scope="module")
def printed_fields():
    return surface.json_fields()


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


def test_names_and_parameters(release):
    found = surface.names()
    assert release["names"].keys() - found.keys() == set()
    broken = {
        name: found[name]
        for name, old in release["names"].items()
        if old is not None and not takes_every_call(old, found[name] or [])
    }
    assert broken == {}


def test_flags(release):
    found = surface.flags()
    assert release["flags"].keys() - found.keys() == set()
    commands = {flag.split()[0] for flag in release["flags"]}
    for flag, (words, required, choices) in found.items():
        old_words, was_required, old_choices = release["flags"].get(flag, (words, False, []))
        assert words == old_words, flag
        assert was_required or not required or flag.split()[0] not in commands, flag
        assert set(old_choices) <= set(choices), flag


def test_json_fields(release, printed_fields):
    for line, paths in release["json"].items():
        # A field that was null may have gained a value.
        found = printed_fields[line]
        present = {*found, *(path.partition(":")[0] for path in found)}
        assert set(paths) - present == set(), line
