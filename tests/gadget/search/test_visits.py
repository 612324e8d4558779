from types import SimpleNamespace

import pytest
from flint import fmpq

from asrg.workers.deadline import NEVER
from gadget.search.nodes import Cut
from gadget.search.visits import Next, Visit, close_if_empty, run
from tests.gadget.search.visiting import visit_to


@pytest.fixture
def visit():
    return visit_to("pigou", Visit)


def scripted(log, name, *answers):
    answers = list(answers)

    def tactic(_):
        log.append(name)
        return answers.pop(0) if answers else Next.TACTIC

    return tactic


def test_a_new_round_starts_the_list_again(visit):
    log = []
    tactics = [scripted(log, "a"), scripted(log, "b", Next.ROUND), scripted(log, "c", Next.DONE)]
    assert run([*tactics, scripted(log, "d")], visit, 5) == []
    assert "".join(log) == "ababc"


def test_the_last_round_goes_on_to_the_end(visit):
    log = []
    assert run([scripted(log, "a", *[Next.ROUND] * 9), scripted(log, "b")], visit, 2) is None
    assert "".join(log) == "aaab"


def test_a_tactic_can_hand_the_case_over(visit):
    log = []
    assert run([scripted(log, "a", Next.STAGE), scripted(log, "b")], visit, 2) is None
    assert log == ["a"]


def test_the_deadline_leaves_the_case_open(visit):
    assert visit.deadline is NEVER
    visit.deadline = SimpleNamespace(passed=True)
    assert run([scripted([], "a"), scripted([], "b", Next.DONE)], visit, 2) == [visit.node]


def test_a_plan_goes_to_one_half_and_hints_are_not_shared(visit):
    later = Cut("x1", fmpq(1, 4))
    visit.split(Cut("x0", fmpq(1, 2), upwards=True), later)
    below, above = visit.children
    assert (below.hints.plan, above.hints.plan) == ((), (later,))
    assert below.case.high["x0"] == above.case.low["x0"] == fmpq(1, 2)
    below.hints.near_misses += 1
    assert above.hints.near_misses == 0


def test_only_an_empty_case_is_closed_as_empty(visit):
    assert (close_if_empty(visit), visit.outcome.steps) == (Next.TACTIC, [])
    visit.case.narrow("x0", ">", fmpq(99))
    assert close_if_empty(visit) is Next.DONE
    assert [step["rule"] for step in visit.outcome.steps] == ["contradiction"]
