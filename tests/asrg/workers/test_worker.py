import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec

import flint
import pytest

from asrg import UndecidedError
from asrg.workers.pool import within, workers
from tests.asrg.workers.scripts import PIGOU, comes_to_an_end, output_of


def in_a_new_thread(function):
    """Another thread has no idle worker."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function).result()


def test_a_worker_is_reused_and_ends_with_its_thread():
    first, second = in_a_new_thread(lambda: [within(60, os.getpid) for _ in range(2)])
    assert first == second != os.getpid()
    assert comes_to_an_end(first)


def test_an_idle_worker_ends_by_itself_and_is_replaced(monkeypatch):
    monkeypatch.setattr("asrg.workers.worker._REUSE_SECONDS", 0)
    monkeypatch.setattr("asrg.workers.worker._IDLE_SECONDS", 1.5)

    def run():
        with workers(60) as pool:
            return comes_to_an_end(pool.call(os.getpid)), pool.call(abs, -1)

    assert in_a_new_thread(run) == (True, 1)


def test_an_idle_worker_that_was_killed_is_replaced():
    os.kill(first := within(60, os.getpid), 9)
    assert comes_to_an_end(first)
    time.sleep(0.1)  # Its threads end a moment later.
    assert within(60, os.getpid) != first


def test_nothing_is_imported_from_the_current_folder(tmp_path, monkeypatch):
    for name in ("queue", "signal", "pickle", "stray"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a stray file ran')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")

    def run():
        with workers(60) as pool:
            return pool.call(find_spec, "stray")

    assert in_a_new_thread(run) is None


def test_a_python_that_cannot_start_says_why(monkeypatch, tmp_path):
    (tmp_path / "queue.py").write_text("raise ImportError('a broken library')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(UndecidedError, match="exit code 1: ImportError: a broken library"):
        in_a_new_thread(lambda: within(60, int))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(UndecidedError, match="no worker could be started"):
        in_a_new_thread(lambda: within(60, int))


def settings():
    import numpy
    from threadpoolctl import threadpool_info

    numpy.ones((300, 300)) @ numpy.ones((300, 300))
    threads = {library["num_threads"] for library in threadpool_info()}
    return threads, flint.ctx.threads, flint.ctx.prec


def test_a_worker_has_one_thread_and_the_default_precision_and_the_caller_keeps_its_own(
    monkeypatch,
):
    monkeypatch.setattr(flint.ctx, "threads", 2)
    with flint.ctx.workprec(999):
        before = settings()
        assert in_a_new_thread(lambda: within(60, settings)) == ({1}, 1, 53)
        assert settings() == before


@pytest.mark.parametrize(
    "tool", [["cProfile", "-o", "profile"], ["timeit", "-n1", "-r1", "import study"]]
)
def test_workers_keep_the_standard_library_under_its_own_tools(tmp_path, tool):
    script = "from asrg.workers.pool import within\nprint(within(60, int))"
    assert output_of(tmp_path, script, python=["-m", *tool])[0] == "0"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and signals")
def test_a_caller_with_unusual_settings_is_served_and_left_alone(tmp_path):
    script = """
        import atexit, flint, resource, signal

        flint.ctx.threads = 2
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 2**30), most))
        atexit.register(print, "exit")
        print(count(), flint.ctx.threads)
    """
    assert output_of(tmp_path, PIGOU, script) == ["1 2", "exit"]
