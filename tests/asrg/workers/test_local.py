import os
import time
from contextlib import closing

import psutil
import pytest

import asrg.workers.local
import asrg.workers.starting
from asrg import UndecidedError
from asrg.workers.local import LocalExecutor


def test_a_process_starts_only_when_all_others_are_busy():
    with closing(LocalExecutor(8)) as executor:
        first = executor.submit(os.getpid).result()
        assert executor.submit(os.getpid).result() == first
        executor.submit(time.sleep, 1000)
        assert executor.submit(os.getpid).result() != first


def test_after_a_crash_no_call_waits_for_ever():
    with closing(LocalExecutor(1)) as executor:
        for future in [executor.submit(os._exit, 7), executor.submit(abs, 1)]:
            with pytest.raises(UndecidedError, match="exit code 7"):
                future.result(60)


def test_large_messages_arrive_whole():
    with closing(LocalExecutor(1)) as executor:
        assert executor.submit(bytes.upper, b"ab" * 10**6).result() == b"AB" * 10**6


def test_without_forks_an_idle_process_serves_the_next_executor_and_then_ends(monkeypatch):
    def worker(then):
        with closing(LocalExecutor(1)) as executor:
            pid = executor.submit(os.getpid).result()
            then(executor)
        return pid

    def stay_busy(executor):
        future = executor.submit(time.sleep, 1000)
        while not future.running():
            time.sleep(0.01)

    monkeypatch.setattr(asrg.workers.starting, "CAN_FORK", False)
    monkeypatch.setattr(asrg.workers.local, "_SPARE_SECONDS", 60)
    first = worker(id)
    assert worker(stay_busy) == first
    assert not psutil.pid_exists(first)
    monkeypatch.setattr(asrg.workers.local, "_SPARE_SECONDS", 0.01)
    last = worker(id)
    while psutil.pid_exists(last):
        time.sleep(0.01)
