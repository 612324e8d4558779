import os
import time
from contextlib import nullcontext
from functools import partial

import pytest

from asrg import UndecidedError
from asrg.workers.pool import in_place, within
from asrg.workers.reporting import in_parent, interim, report

errands = []
anywhere = pytest.mark.parametrize("place", [nullcontext, in_place])


def improve(ending):
    for best in 1, 2:
        interim(str, partial("{}, as {}".format, best))
    interim(int, len)  # Nobody takes this kind.
    while ending is None:
        report("waiting")
        time.sleep(0.01)
    return ending()


def press_ctrl_c(news):
    raise KeyboardInterrupt(f"it was {news}")


@anywhere
def test_the_last_interim_result_of_the_right_kind_is_concluded(place, monkeypatch):
    monkeypatch.setattr("asrg.workers.pool.GRACE_SECONDS", 60)
    with place():
        result = within(60, partial(improve, None), press_ctrl_c, interims=str)
    assert result == "2, as it was waiting"


def test_an_interim_result_survives_a_crash(monkeypatch):
    monkeypatch.setattr("asrg.workers.pool.GRACE_SECONDS", 60)
    crash = partial(improve, partial(os._exit, 7))
    assert within(60, crash, interims=str) == "2, as a worker failed: it ended with exit code 7"
    with pytest.raises(UndecidedError, match="exit code 7"):
        within(60, crash)


def test_a_call_that_ends_in_time_gives_its_own_result():
    assert within(60, partial(improve, partial(str, 3)), interims=str) == "3"


@in_parent
def record(worker):
    errands.append((worker, os.getpid()))


def send_errand():
    record(os.getpid())
    return os.getpid()


def test_an_errand_is_run_by_the_outermost_parent():
    worker = within(60, partial(within, 60, send_errand))
    assert errands == [(worker, os.getpid())]
