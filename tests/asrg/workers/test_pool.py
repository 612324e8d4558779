import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from asrg import InputError, UndecidedError
from asrg.workers.deadline import Deadline
from asrg.workers.pool import workers
from gadget.algebra.ideals import groebner_basis, ring_of
from tests.asrg.workers.scripts import PIGOU, output_of


def endless_groebner_basis():
    ring = ring_of("abcdefgh")
    gens = ring.gens()
    system = [(sum(gens) + k * g) ** 3 + g * gens[k - 1] - k for k, g in enumerate(gens)]
    return len(groebner_basis(ring, system))


def fail(kind):
    raise kind("as asked")


def test_the_limit_holds_inside_a_groebner_call_and_the_worker_is_killed():
    with workers(100) as pool:
        worker = pool.call(os.getpid)
        pool.deadline = Deadline.after(0.3)
        with pytest.raises(UndecidedError, match="time limit"):
            pool.call(endless_groebner_basis)
    assert not psutil.pid_exists(worker)


def test_nothing_is_left_behind_but_an_idle_worker():
    def state():
        me = psutil.Process()
        return set(me.children()), me.num_fds(), dict(os.environ)

    def run():
        with workers(100, jobs=2) as pool:
            pool.submit(time.sleep, 1000)
            assert pool.call(abs, -1) == 1
        assert len(state()[0] - before[0]) == 1

    before, threads = state(), set(threading.enumerate())
    with ThreadPoolExecutor(1) as thread:
        thread.submit(run).result()
    assert state() == before
    assert set(threading.enumerate()) <= threads


def test_a_process_starts_only_when_all_others_are_busy():
    with workers(100, jobs=8) as pool:
        first = pool.call(os.getpid)
        assert pool.call(os.getpid) == first
        pool.submit(time.sleep, 1000)
        assert pool.call(os.getpid) != first


def test_after_a_crash_no_call_waits_for_ever():
    with workers(None) as pool:
        pool.submit(os._exit, 7)
        with pytest.raises(UndecidedError, match="exit code 7"):
            pool.call(abs, 1)


def test_a_call_in_place_keeps_its_limit_and_works_on_copies(in_place):
    with workers(100) as pool:
        assert pool.call(os.getpid) == os.getpid()
        assert (pool.result(pool.submit(list.pop, items := [1])), items) == (1, [1])
        pool.deadline = Deadline.after(0.1)
        with pytest.raises(UndecidedError, match=r"time limit of 0\.1 s"):
            pool.call(time.sleep, 1000)


def test_one_threads_limit_leaves_another_thread_alone():
    def run(limit, seconds):
        with workers(limit) as pool:
            return pool.call(time.sleep, seconds)

    with ThreadPoolExecutor(2) as threads:
        patient, hasty = threads.submit(run, 100, 0.5), threads.submit(run, 0.1, 100)
    assert patient.exception() is None
    assert isinstance(hasty.exception(), UndecidedError)


@pytest.mark.parametrize(
    ("kind", "raised", "text"),
    [
        (InputError, InputError, "as asked"),
        (KeyError, UndecidedError, "a worker failed: KeyError"),
        (MemoryError, UndecidedError, "memory ran out"),
    ],
)
def test_an_error_in_a_call_reaches_the_caller(kind, raised, text):
    with workers(100) as pool:
        with pytest.raises(raised, match=text):
            pool.call(fail, kind)
        assert pool.call(abs, -1) == 1


def test_audits_work_from_an_unguarded_script_and_all_its_pools(tmp_path):
    script = """
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
        import loky, psutil

        print("once", count())
        fork = multiprocessing.get_context("fork")
        with fork.Pool(1) as pool:
            print(pool.map(count, [1, 2]))
        with ProcessPoolExecutor(1, fork) as pool:
            print(list(pool.map(count, [1, 2])))
        with ThreadPoolExecutor(2) as pool:
            print(set(pool.map(count, range(1, 13))))
        print(len(psutil.Process().children(recursive=True)) <= 1)
        theirs = loky.get_reusable_executor(1)
        theirs.submit(abs, 0).result()
        print(count(), theirs.submit(abs, -2).result())
    """
    assert output_of(tmp_path, PIGOU, script) == [
        "once 1",
        "[1, 1]",
        "[1, 1]",
        "{1}",
        "True",
        "1 2",
    ]
