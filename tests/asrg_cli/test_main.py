import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import asrg as library
from asrg_cli.main import main

COMMAND = [sys.executable, "-m", "asrg_cli"]


def imported_by(*words):
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], *words], capture_output=True, text=True
    )
    assert run.returncode == 0
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}


@pytest.mark.parametrize("words", [["--help"], ["audit", "--help"]])
def test_help_loads_no_mathematics(words):
    modules = imported_by(*words)
    assert "click" in modules
    assert not modules & {"flint", "numpy", "sympy", "networkx", "matplotlib", "rich"}


def test_solve_loads_neither_the_engine_nor_matplotlib():
    assert not imported_by("solve", "pigou.json") & {"gadget", "sympy", "matplotlib"}


@pytest.mark.parametrize("name", main.commands)
def test_each_command_has_help_with_examples(asrg, name):
    text = asrg([name, "--help"]).stdout
    assert f"asrg {name}" in text.partition("Examples:")[2]
    assert text.isascii()
    assert max(map(len, text.splitlines())) <= 80


def test_version(asrg):
    assert asrg("--version").stdout == f"asrg {library.__version__}\n"


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError, library.UndecidedError])
def test_whatever_stops_the_work_is_undecided(asrg, monkeypatch, in_place, error):
    def stop(*_, **__):
        raise error

    monkeypatch.setattr("solver.solve", stop)
    assert asrg("solve pigou.json", 3).stderr.startswith("Undecided")


def test_a_fault_never_reads_as_a_verdict(monkeypatch, capsys, in_place):
    monkeypatch.setattr("solver.solve", lambda *_, **__: 1 / 0)
    with pytest.raises(SystemExit) as stop:
        main(["solve", "pigou.json"])
    assert stop.value.code == 70
    assert "a fault in asrg" in capsys.readouterr().err


def test_a_closed_pipe_keeps_the_verdict(folder):
    (folder / "flow.json").write_text('{"flows": {}}')
    reader, writer = os.pipe()
    os.close(reader)
    words = [*COMMAND, "verify", "pigou.json", "flow.json"]
    run = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (1, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported():
    with open("/dev/full", "w") as full:
        run = subprocess.run([*COMMAND, "solve", "pigou.json"], stdout=full, stderr=subprocess.PIPE)
    assert run.returncode == 2
    assert run.stderr.startswith(b"Error: standard output cannot be written")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_ends_an_audit_as_undecided(folder):
    words = [*COMMAND, "audit", "paper-T", "--certificate", "proof.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, text=True, **pipes) as process:
        parent = psutil.Process(process.pid)
        while not parent.children():
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 3
    assert "interrupted" in out + err
    assert "Traceback" not in err
    assert not (folder / "proof.json").exists()


@pytest.mark.parametrize(
    "line",
    [
        "audit pigou.json --json --latex",
        "audit pigou.json --digits 0",
        "audit pigou.json --jobs 0",
        "audit pigou.json --time-limit nan",
        "solve paper-T --method players",
        "sweep pigou.json --demand a -1 1",
        "sweep pigou.json --demand nobody 0 1",
    ],
)
def test_bad_requests_give_exit_code_2(asrg, line):
    assert "Error" in asrg(line, 2).stderr


@pytest.mark.filterwarnings("error")
def test_a_doubt_about_the_input_is_said_once(asrg, folder):
    edges = "id,from,to,cost\nroad,s,t,x\nback,t,s,1\n\nplayer,from,to,demand\np,s,t,1\n"
    (folder / "slip.csv").write_text(edges)
    result = asrg("sweep slip.csv --demand p 1 2 --samples 2 --jobs 1 --json")
    assert result.stderr.startswith("Warning: slip.csv: no player can use edge 'back'")
    assert result.stderr.count("\n") == 1


def test_a_game_on_standard_input(folder):
    game = (folder / "servers.csv").read_bytes()
    run = subprocess.run([*COMMAND, "solve", "-"], input=game, capture_output=True)
    assert run.stdout.startswith(b"The equilibrium of 3 players on 3 links")
