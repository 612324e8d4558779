import math
import pickle

import pytest

from asrg import InputError, UndecidedError
from asrg.workers.deadline import NEVER, Deadline


def test_a_deadline_that_is_passed_on_keeps_its_end_and_its_name():
    over = Deadline.after(100).extended(-100)
    for same in (Deadline.after(over), pickle.loads(pickle.dumps(over)), over.share(0.5)):
        with pytest.raises(UndecidedError, match="time limit of 100 s"):
            same.check()


def test_a_share_is_a_fraction_of_the_time_left():
    assert 200 < Deadline.after(1000).share(0.25).seconds_left <= 250
    assert NEVER.share(0.5, at_most=7).seconds_left <= 7


def test_none_is_no_limit():
    assert Deadline.after(None).seconds_left == math.inf


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "soon"])
def test_a_limit_must_be_a_positive_number(seconds):
    with pytest.raises(InputError, match="time limit must be"):
        Deadline.after(seconds)
