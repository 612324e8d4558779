import subprocess
import sys
import time

import psutil
import pytest

from asrg.workers.pool import workers
from asrg.workers.serving import report


def report_and_work():
    report("half way")
    time.sleep(1000)


def test_the_heartbeat_reads_what_a_running_call_reports():
    with workers(60) as pool:

        def stop_at_news():
            if pool.news:
                raise KeyboardInterrupt(pool.news)

        pool.heartbeat = stop_at_news
        with pytest.raises(KeyboardInterrupt, match="half way"):
            pool.call(report_and_work)


@pytest.mark.parametrize("fork", [True, False])
def test_a_busy_worker_dies_with_its_parent(fork):
    script = f"""if True:
        import os, asrg.workers.starting, asrg.workers.pool
        asrg.workers.starting.CAN_FORK &= {fork}
        with asrg.workers.pool.workers(100) as pool:
            print(pool.call(os.getpid), flush=True)
            pool.call(sum, range(10**12))
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    for _ in range(200):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.05)
    worker.kill()
    pytest.fail("the worker lives on")
