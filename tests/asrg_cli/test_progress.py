import sys

from asrg.workers.reporting import setting
from asrg_cli.progress import Status, current, progress


def test_a_short_run_is_silent(capsys):
    Status("Working", "half").show()
    assert capsys.readouterr() == ("", "")


def test_a_log_gets_a_line_every_ten_seconds(capsys):
    status = Status("Working", "half")
    status._start -= 10
    status.show()
    status.show()
    assert capsys.readouterr() == ("", "Working (10 s): half\n")


def test_a_terminal_gets_a_line_that_vanishes(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    status = Status("Working", "\x1b")
    status._start -= 2
    status.show()
    status.erase()
    line = "Working (2 s): \\x1b"
    assert capsys.readouterr().err == f"\r{line}\r\r{' ' * len(line)}\r"


def test_a_phase_within_another_hands_back_to_it():
    with setting(current, status := Status()), progress("Working") as tell:
        with progress("Reading"):
            assert status.activity == "Reading"
        tell("half")
        assert (status.activity, status.news) == ("Working", "half")
