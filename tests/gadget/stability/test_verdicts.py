import pickle
from dataclasses import replace

import pytest

from asrg import Equilibrium
from asrg.files.flows import flow_from_dict
from gadget import audit, verify
from gadget.stability import verdicts
from tests.gadget.answers import audited, named, t_with
from tests.gadget.stability.dynamics import returns
from tests.gadget.stability.mixed_games import mixed_game


def verdicts_of(result):
    return [each.stable for each in result.equilibria]


@pytest.mark.parametrize("name", ["paper-T", "blackboard", "trunks-2"])
def test_the_middle_one_of_three_is_unstable(name):
    result = audited(name)
    assert verdicts_of(result) == [True, False, True]
    assert list(map(returns, result.equilibria)) == [True, False, True]
    assert [each["stable"] for each in result.to_dict()["equilibria"]] == [True, False, True]


def test_equilibria_that_nearly_merge_are_told_apart():
    assert verdicts_of(audit(t_with("2399.49807"))) == [True, False, True]


@pytest.mark.parametrize("seed", range(15))
def test_the_verdicts_agree_with_a_run_on_seeded_games(seed):
    result = audit(mixed_game(seed))
    wanted = [True] if result.status == "complete" else [None, None]
    assert verdicts_of(result) == wanted
    assert result.status == "infinite" or returns(result.equilibria[0])


def test_one_unstable_part_decides_and_each_is_judged_once(monkeypatch):
    calls, real = [], verdicts.stability_of
    monkeypatch.setattr(verdicts, "stability_of", lambda *a, **k: calls.append(a) or real(*a, **k))
    listed = replace(audited("T-twice")).equilibria  # A copy, which has judged nothing yet
    assert not calls
    assert [k for k, each in enumerate(listed) if each.stable] == [0, 2, 6, 8]
    assert [each.stable for each in listed].count(False) == 5
    assert len(calls) == 3


@pytest.mark.parametrize(
    ("name", "wanted"),
    [("fleet-and-cars", [True]), ("tolled-pigou", [True]), ("one-fleet", [None, None])],
)
def test_fleets_and_selfish_drivers(name, wanted):
    assert verdicts_of(audited(name)) == wanted


def test_a_verdict_survives_pickling():
    listed = pickle.loads(pickle.dumps(replace(audited("paper-T")).equilibria))
    assert [each.stable for each in listed] == [True, False, True]


def test_other_flows_inherit_no_verdict():
    f, h, _ = audited("paper-T").equilibria
    assert f.stable is True
    assert replace(f, flows=h.flows).stable is None
    assert "stable" not in Equilibrium(f.flows, f.costs).to_dict()


def test_a_listed_equilibrium_still_reads_as_a_flow():
    listed = audited("pigou").equilibria[0].to_dict()
    assert listed["stable"] is True
    assert verify(named("pigou"), flow_from_dict(listed)).equilibrium
