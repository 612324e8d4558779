import importlib.util

import pytest

import asrg.workers.starting
from asrg.workers.pool import workers
from gadget import audit
from tests.gadget.answers import audited, named


@pytest.mark.parametrize("fork", [True, False])
def test_nothing_is_imported_from_the_current_folder(tmp_path, monkeypatch, fork):
    monkeypatch.setattr(asrg.workers.starting, "CAN_FORK", fork and asrg.workers.starting.CAN_FORK)
    for name in ("queue", "random", "pickle", "stray"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a stray file ran')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend("")
    with workers(100) as pool:
        assert pool.call(importlib.util.find_spec, "stray") is None


def test_a_fresh_interpreter_gives_the_same_certificate(monkeypatch):
    expected = audited("quadratic-bridge").certificate
    monkeypatch.setattr(asrg.workers.starting, "CAN_FORK", False)
    assert audit(named("quadratic-bridge")).certificate == expected
