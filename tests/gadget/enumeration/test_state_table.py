import json
import os
import subprocess
import sys
import time
from collections import Counter
from functools import cache

import pytest

from gadget import states
from tests.gadget.answers import audited, named, network, report_of


@cache
def table(name):
    return states(named(name))


def test_t_has_three_equilibria_in_144_states():
    result = table("paper-T")
    assert (len(result.states), result.count) == (144, 3)
    f, h, g = ((e.flow("b", "e2"), e.flow("r", "e3")) for e in result.equilibria)
    assert (f, g) == ((500, 100), (540, 50))
    assert (h[0].decimal(27), h[1].decimal(26)) == (
        "527.405984005457913907876746",
        "71.767172150864682939322826",
    )
    assert len(h[0].minimal_polynomial()) - 1 == 4
    assert h[0].to_sympy().evalf(20) == pytest.approx(527.405984005458)
    assert result.equilibria == audited("paper-T").equilibria


def test_g_lies_in_two_states_and_is_counted_once():
    found = {
        s.pieces: r.equilibrium for s in table("paper-T").states for r in s.roots if not r.breaks
    }
    assert found == {(3, 3): 0, (2, 2): 1, (1, 1): 2, (1, 2): 2}


def test_state_one_one_has_the_papers_equations():
    state = next(s for s in table("paper-T").states if s.verdict == "equilibrium")
    assert state.equations[2:] == (
        "130599901*x1 + 43973935*y1 - 72722643290",
        "87947870*x1 + 157498509*y1 - 55366775250",
    )
    assert state.basis == ("x1 - 540", "x2 - 540", "y1 - 50", "y2")


def test_the_certificate_has_a_leaf_for_each_state_and_names_the_lemma():
    result = table("paper-T")
    (part,) = json.loads(result.certificate)["parts"]
    assert Counter(step["rule"] for step in part["proof"])["define"] == 144
    assert len(result.certificate) < 2_000_000
    assumed = "flow('b', 'e1') = flow('b', 'e5')  ['symmetry lemma']"
    assert assumed in report_of(result).assumptions


def test_the_certificate_is_the_same_under_another_hash_seed():
    script = (
        "import gadget; print(gadget.states(gadget.builtin_game('paper-T')).certificate, end='')"
    )
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    other = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True
    )
    assert other.stdout == table("paper-T").certificate


def test_g_has_the_equilibria_of_t():
    result = table("paper-G")
    assert (len(result.states), result.count) == (144, 3)
    assert result.equilibria[0].costs["p"] == 300 + 2 * 100 * 100
    assert [e.flow("r", "e3") for e in result.equilibria] == [
        e.flow("r", "e3") for e in table("paper-T").equilibria
    ]


def small(outer, side, cross, direct, *demands):
    return network("su sv uv ut vt st", [outer, side, cross, side, outer, direct], *demands)


def test_a_users_game_with_positive_dimensional_states_that_are_refuted():
    result = states(small("x + 1", "1", "1", "1", 9, 3))
    assert "positive-dimensional" in {state.verdict for state in result.states}
    assert (len(result.states), result.count) == (16, 1)
    assert result.equilibria[0].flows == {"p0": {"e5": 9}, "p1": {"e5": 3}}


def test_a_continuum_is_never_counted():
    result = states(small("x", "2", "1", "3", 9, 3))
    assert (result.count, result.certificate) == (None, None)
    assert "leave flows free" in result.reason
    assert "positive-dimensional" in {state.verdict for state in result.states}


def test_the_time_limit_ends_undecided():
    result = states(named("paper-T"), time_limit=0.01)
    assert (result.count, result.certificate) == (None, None)
    assert "time limit" in str(result)


def test_a_root_that_is_ruled_out_says_how():
    roots = [root for state in table("paper-T").states for root in state.roots if root.breaks]
    assert {root.kind for root in roots} == {"path flow", "cost piece", "cheaper path"}
    for root in roots:
        if root.breaks == "the flow on e6 is not above piece 1":
            carried = 4763.5 + 55552 / 23 - sum(map(float, root.values.values()))
            assert root.evidence == f"e6 carries {carried:.5g}, above its piece's end at 6048.8"
            break
    else:
        pytest.fail("no root lies above the first piece of e6")


def test_the_limit_covers_splitting_the_game(monkeypatch, in_place):
    monkeypatch.setattr("gadget.enumeration.state_table.split", lambda *_, **__: time.sleep(1000))
    result = states(named("paper-T"), time_limit=0.2)
    assert (result.count, result.states) == (None, ())
    assert "time limit" in result.reason
