import time

from asrg_cli.progress import progress


def test_a_short_run_is_silent(capsys):
    with progress("Working") as tell:
        tell("half")
    assert capsys.readouterr() == ("", "")


def test_a_long_run_reports_on_standard_error(capsys, monkeypatch):
    monkeypatch.setattr("asrg_cli.progress._LOG_SECONDS", 0.01)
    lines = []
    monkeypatch.setattr("asrg_cli.progress.note", lines.append)
    with progress("Working") as tell:
        tell("half")
        deadline = time.monotonic() + 30
        while not any(line.endswith("s): half") for line in lines):
            assert time.monotonic() < deadline
            time.sleep(0.01)
    assert not capsys.readouterr().out
