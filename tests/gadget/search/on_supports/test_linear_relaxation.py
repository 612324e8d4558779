from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from asrg import UndecidedError
from gadget.kkt.conditions import first_case
from gadget.kkt.splitting import split
from gadget.search.on_supports.linear_relaxation import LinearRelaxation
from tests.gadget.answers import named


def bounds():
    case = first_case(split(named("paper-T")).parts[0])
    return LinearRelaxation(case).tighten([name for name in case.low if name[0] in "xp"])


def test_bounds_are_found_where_highs_has_run_with_two_threads():
    def after_another_run():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addVar(0, 1)
        highs.run()
        return bounds()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_another_run).result() == bounds() != []


def test_a_solvers_error_is_not_taken_for_no_bound(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(UndecidedError, match="HiGHS failed"):
        bounds()
