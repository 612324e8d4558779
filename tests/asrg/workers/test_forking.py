import sys
import threading
from functools import cached_property

import flint
import numpy
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from asrg.workers.pool import workers
from tests.asrg.workers.scripts import output_of

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


class Slow:
    def __init__(self, work):
        self.work = work

    @cached_property
    def value(self):
        return self.work()


def settings():
    numpy.ones((300, 300)) @ numpy.ones((300, 300))
    return {library["num_threads"] for library in threadpool_info()}, flint.ctx.prec


def value_of_another():
    return Slow(int).value


def test_a_worker_has_one_thread_and_the_default_precision_and_the_caller_keeps_its_own():
    with threadpool_limits(2), flint.ctx.workprec(999):
        with workers(100) as pool:
            assert pool.call(settings) == ({1}, 53)
        assert settings() == ({2}, 999)


def test_a_cached_property_that_another_thread_is_computing_does_not_stall_the_worker():
    inside, release = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: Slow(lambda: (inside.set(), release.wait())).value)
    thread.start()
    inside.wait()
    try:
        with workers(20) as pool:
            assert pool.call(value_of_another) == 0
    finally:
        release.set()
        thread.join()


def test_threads_that_multiply_matrices_or_import_come_to_no_harm(tmp_path):
    (tmp_path / "slow.py").write_text("import __main__ as m; m.inside.set(); m.stop.wait()")
    script = """
        import sys, threading, numpy, threadpoolctl
        from asrg.workers.pool import workers

        def multiply():
            inside.set()
            while not stop.is_set():
                numpy.ones((600, 600)) @ numpy.ones((600, 600))

        threadpoolctl.threadpool_limits(2)
        for work in multiply, lambda: __import__("slow"):
            inside, stop = threading.Event(), threading.Event()
            (thread := threading.Thread(target=work)).start()
            inside.wait()
            with workers(60) as pool:
                print(pool.call(eval, "'numpy' in __import__('sys').modules"))
            stop.set()
            thread.join()
    """
    assert output_of(tmp_path, script) == ["False", "False"]  # Neither worker is a fork.


def test_the_callers_buffers_and_exit_handlers_stay_its_own_and_imports_are_paid_once(tmp_path):
    script = """
        import atexit, sys
        from asrg.workers.pool import workers

        atexit.register(print, "exit")
        print("buffered")
        for _ in range(2):
            with workers(60) as pool:
                print(pool.call(eval, "'mpmath' in __import__('sys').modules"))
                pool.call(exec, "import mpmath")
    """
    assert output_of(tmp_path, script) == ["buffered", "False", "True", "exit"]
