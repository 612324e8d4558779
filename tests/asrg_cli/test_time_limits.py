import json
import subprocess
import sys
import time

import pytest

import asrg_cli.time_limits


def stall(*_, **__):
    while True:
        time.sleep(0.01)


@pytest.fixture(autouse=True)
def little_grace(monkeypatch):
    monkeypatch.setattr(asrg_cli.time_limits, "_GRACE_SECONDS", 0.01)


@pytest.mark.parametrize(
    "line",
    [
        "audit pigou.json",
        "solve pigou.json",
        "check proof.json --game pigou.json",
        "states bridge.json",
        "sweep pigou.json --demand a 0 1",
        "decide pigou.json --bound 1",
    ],
)
def test_the_limit_covers_reading(data, monkeypatch, line):
    monkeypatch.setattr("asrg_cli.options.Source.load", stall)
    answer = data(f"{line} --time-limit 0.1", 3)
    assert answer["status"] == "undecided"
    assert answer["reason"] == "the time limit of 0.1 s was reached"


def test_an_audit_that_cannot_print_all_its_digits_still_gives_what_it_found():
    words = ["audit", "quadratic-bridge.json", "--json", "--digits", "100"]
    script = """if True:
        import asrg_cli.options, asrg_cli.main, os
        asrg_cli.options.Output.show = lambda *_, **__: os.kill(os.getpid(), 9)
        asrg_cli.main.main()
    """
    run = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, timeout=60)
    answer = json.loads(run.stdout)
    assert (run.returncode, answer["status"], answer["count"]) == (3, "undecided", None)
    assert answer["equilibria"][0]["flows"]["p0"]["e1"].startswith("1.495833197101748")
    assert "complete: exactly 1 equilibrium; ask for fewer --digits" in answer["reason"]


def test_a_limit_that_is_not_reached_changes_nothing(data):
    assert data("solve pigou.json --time-limit 100") == data("solve pigou.json")
