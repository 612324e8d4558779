import sys

import pytest
from distributed import LocalCluster

from asrg import InputError, UndecidedError
from asrg.workers.pool import workers


@pytest.fixture(scope="module")
def address():
    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, protocol="tcp://", **options) as cluster:
        yield cluster.scheduler_address


def test_results_and_errors_come_back(address):
    with workers(60, scheduler=address) as pool:
        assert pool.call(abs, -1) == 1
        with pytest.raises(UndecidedError, match="a worker failed: ZeroDivisionError"):
            pool.call(divmod, 1, 0)


def test_a_scheduler_without_asrg_is_told_what_to_install(address, monkeypatch):
    monkeypatch.setattr("asrg.workers.cluster._PROBE", "asrg_is_absent:version")
    with pytest.raises(InputError, match=r"missing on the Dask scheduler .*\[cluster\]"):
        workers(60, scheduler=address)


def test_without_dask_the_error_says_what_to_install(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"needs Dask.*\[cluster\]"):
        workers(60, scheduler=address)
