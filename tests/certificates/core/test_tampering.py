"""Each forgery is rejected for its own reason, and each guard has a forgery."""

import ast
import re
import traceback
from pathlib import Path

import pytest

import certificates
from certificates import RejectedError, check
from tests.certificates.building import GONE, NAMES, edited, places, sample
from tests.certificates.forgeries import FORGERIES

WITH_THEIR_OWN_FORGERIES = (
    "approximate.py",
    "regret.py",
    "routes.py",
    "counts.py",
    "cycles.py",
    "newton.py",
    "family.py",
    "family_cases.py",
    "regular.py",
    "gentle.py",
    "planner.py",
    "settled.py",
    "ties.py",
    "budgets.py",
    "corollaries.py",
    "decisions.py",
    "optimum.py",
    "instances.py",
    "game_files.py",
    "maxima.py",
    "parameters.py",
)
SMALL = [name for name in NAMES if name not in ("box", "counterexample")]


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name, tmp_path):
    with pytest.raises(RejectedError, match=re.escape(FORGERIES[name].reason)):
        FORGERIES[name].check(tmp_path)


def test_every_guard_rejects_some_forgery(tmp_path):
    sources = set(Path(certificates.__file__).parent.rglob("*.py"))
    guards = {
        (path.name, node.lineno)
        for path in sources
        if path.name not in WITH_THEIR_OWN_FORGERIES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "").startswith("require")
    }
    fired = set()
    for forgery in FORGERIES.values():
        with pytest.raises(RejectedError) as caught:
            forgery.check(tmp_path)
        for error in filter(None, (caught.value, caught.value.__context__)):
            frames = traceback.extract_tb(error.__traceback__)
            fired |= {
                (Path(f.filename).name, f.lineno) for f in frames if Path(f.filename) in sources
            }
    assert len(guards) > 100
    assert sorted(guards - fired) == []


def accepted(variants):
    """Return the places of those variants that the checker lets through."""
    passed = []
    for path, variant in variants:
        try:
            check(variant, listed=0)
        except RejectedError:
            continue
        passed.append(path)
    return passed


def lists(data):
    return [(path, value) for path, value in places(data) if isinstance(value, list) and value]


@pytest.mark.parametrize("name", SMALL)
def test_no_step_that_splits_or_closes_can_be_dropped(name):
    data = sample(name)
    needed = {"sign", "factors", "contradiction", "roots", "box", "monotone", "parallel"}
    steps = [path[:-1] for path, rule in places(data) if path[-1] == "rule" and rule in needed]
    assert bool(steps) == (data["claim"] == "complete")
    assert accepted((path, edited(data, path, GONE)) for path in steps) == []


@pytest.mark.parametrize("name", SMALL)
def test_no_list_can_be_emptied(name):
    data = sample(name)
    passed = accepted((path, edited(data, path, [])) for path, _ in lists(data))
    assert [path for path in passed if "bounds" not in path] == []  # A bound may be unneeded.


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize("junk", [None, True, "?", [[]], {"?": "?"}], ids=repr)
def test_the_last_item_of_every_list_is_read(name, junk):
    data = sample(name)
    assert accepted((path, edited(data, (*path, -1), junk)) for path, _ in lists(data)) == []


@pytest.mark.parametrize("name", SMALL)
def test_the_last_coefficient_of_every_flow_matters(name):
    data = sample(name)
    paths = [path for path, _ in lists(data) if {"flows", "centre"} & set(path)]
    assert paths
    assert accepted((path, edited(data, (*path, -1), "1/7")) for path in paths) == []


@pytest.mark.parametrize("name", NAMES)
def test_no_sample_is_about_another_sample_s_game(name):
    other = sample(NAMES[NAMES.index(name) - 1])["game"]
    with pytest.raises(RejectedError, match="about another game"):
        check(sample(name), game=other)
    assert accepted([(name, sample(name) | {"game": other})]) == []
