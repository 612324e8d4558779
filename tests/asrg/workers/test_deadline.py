import pytest

from asrg import InputError, UndecidedError
from asrg.workers.deadline import RunningLimit
from asrg.workers.pool import workers


def test_a_limit_that_is_passed_on_keeps_its_start_and_its_name():
    limit = RunningLimit(100)
    limit.start -= 100
    with pytest.raises(UndecidedError, match="time limit of 100 s"), workers(limit) as pool:
        pool.call(abs, 1)


@pytest.mark.parametrize("seconds", [0, -1, float("nan")])
def test_a_limit_must_be_positive(seconds):
    with pytest.raises(InputError, match="positive"):
        RunningLimit(seconds)
