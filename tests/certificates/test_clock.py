import json
import signal
import subprocess
import sys

import pytest

from certificates.clock import TimeIsUp, time_limit
from reduction.shipped import SHIPPED


def work_for_ever():
    while True:
        pass


@pytest.mark.parametrize("has_alarm", [True, False])
def test_the_limit_ends_endless_work(monkeypatch, has_alarm):
    if not has_alarm:
        monkeypatch.delattr(signal, "setitimer")
    with pytest.raises(TimeIsUp, match=r"0\.05 s"), time_limit(0.05):
        work_for_ever()


@pytest.mark.parametrize(("limit", "code"), [("1e-4", 3), ("0", 2), ("nan", 2)])
def test_the_checker_ends_undecided_at_its_limit(limit, code):
    words = ["-m", "certificates", SHIPPED / "paper-T.json", "--json", "--time-limit", limit]
    run = subprocess.run([sys.executable, *words], capture_output=True)
    assert run.returncode == code
    assert code == 2 or json.loads(run.stdout)["valid"] is None
