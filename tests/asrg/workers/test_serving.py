import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from asrg import UndecidedError
from asrg.workers.pool import within, workers
from tests.asrg.workers.scripts import comes_to_an_end


@pytest.mark.parametrize("work", ["pool.call(sum, range(10**11))", "time.sleep(100)"])
def test_a_worker_dies_with_its_parent_whether_busy_or_idle(work):
    script = f"""if True:
        import os, time, asrg.workers.pool
        with asrg.workers.pool.workers(100) as pool:
            print(pool.call(os.getpid), flush=True)
            {work}
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = int(parent.stdout.readline())
        time.sleep(0.1)
        parent.kill()
    assert comes_to_an_end(worker)


def test_what_a_call_prints_is_no_message():
    with workers(60) as pool:
        assert [pool.call(os.write, stream, b"noise") for stream in (1, 2)] == [5, 5]


def test_a_worker_leaves_ctrl_c_to_its_parent():
    assert within(60, partial(signal.raise_signal, signal.SIGINT)) is None


def test_a_result_that_does_not_pickle_is_an_honest_failure():
    with pytest.raises(UndecidedError, match="a worker failed: TypeError"):
        within(60, partial(memoryview, b""))
