import pytest

import asrg.workers.local


@pytest.fixture(autouse=True)
def no_spare_outlives_a_test(monkeypatch):
    monkeypatch.setattr(asrg.workers.local, "_SPARE_SECONDS", 0)
