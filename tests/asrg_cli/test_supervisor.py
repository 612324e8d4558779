import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from unittest import mock

import psutil
import pytest

from asrg.workers.deadline import NEVER, Deadline
from asrg.workers.reporting import interim, taking_interims
from asrg_cli.commands import declared
from asrg_cli.progress import Status, progress, update
from asrg_cli.supervisor import supervise
from asrg_cli.surroundings import surroundings
from asrg_cli.terminal import write
from tests.asrg.workers.scripts import comes_to_an_end, never_return

COMMAND = [sys.executable, "-m", "asrg_cli"]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


class Impatient(Status):
    """Presses Ctrl-C once the work says that it is stuck, however slow the machine is."""

    def show(self):
        if self.news == "stuck":
            self.news = ""
            signal.raise_signal(signal.SIGINT)


def ending(capsys, work, deadline=NEVER):
    with surroundings({}) as where:
        code = supervise(work, where, Impatient(fields={"count": None}), deadline, 0)
    return code, *capsys.readouterr()


def get_stuck(first=int, then=never_return):
    with progress("Thinking") as tell:
        first()
        tell("stuck")
        then()


def test_a_command_that_cannot_be_interrupted_ends_with_its_last_word(capsys):
    code, out, _ = ending(capsys, partial(get_stuck, partial(update, {"found": 2}, remark="; so")))
    reason = "the work was interrupted while thinking; so"
    assert (code, json.loads(out)) == (3, {"count": None, "found": 2, "reason": reason})


def test_the_limit_holds_in_any_code(capsys):
    code, out, _ = ending(capsys, never_return, Deadline.after(0.3))
    assert (code, json.loads(out)["reason"]) == (3, "the time limit of 0.3 s was reached")


def find_something(then):
    with taking_interims(str, write):
        get_stuck(partial(interim, str, "found one, and {}".format), then)


def test_what_was_found_is_printed_though_the_worker_is_killed(capsys, monkeypatch):
    monkeypatch.setattr("asrg_cli.supervisor.GRACE_SECONDS", 60)
    monkeypatch.setattr("asrg_cli.supervisor._PATIENCE_SECONDS", 0.1)
    out = ending(capsys, partial(find_something, never_return))[1]
    assert out == "found one, and the work was interrupted"


def test_a_result_is_not_followed_by_another(capsys):
    code, out, err = ending(capsys, partial(get_stuck, partial(write, "result")))
    assert (code, out) == (3, "result")
    assert "after the result was printed" in err


def test_a_crash_is_undecided(capsys):
    code, out, _ = ending(capsys, partial(os._exit, 9))
    assert (code, json.loads(out)["reason"]) == (3, "a worker failed: it ended with exit code 9")


def test_a_slow_reader_uses_up_none_of_the_time(capsys, monkeypatch):
    assert ending(capsys, partial(int, 1)) == (1, "", "")  # The worker is ready after this.
    pauses = [1.1]
    monkeypatch.setattr(sys.stdout, "flush", lambda: pauses and time.sleep(pauses.pop()))
    assert ending(capsys, partial(write, "x"), Deadline.after(1)) == (0, "x", "")


@posix
@pytest.mark.parametrize(
    ("line", "stop"),
    [
        ("audit -", "limit"),
        ("audit -", "ctrl-c"),
        ("solve -", "ctrl-c"),
        ("coq - --out o", "ctrl-c"),
    ],
)
def test_json_is_printed_though_the_input_never_ends(line, stop):
    words = line.replace("coq -", "coq /dev/stdin").split() + ["--time-limit=1"] * (stop == "limit")
    with subprocess.Popen([*COMMAND, *words, "--json"], **PIPES) as process:
        process.stdin.write(b" " * 2**18)  # More than a pipe holds, so the reading has begun.
        if stop == "ctrl-c":
            process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    cause = "the time limit of 1 s was reached" if stop == "limit" else "the work was interrupted"
    assert (process.returncode, answer["status"]) == (3, "undecided")
    assert answer["reason"] == cause + " while reading the game" * ("coq" not in line)


@posix
def test_the_worker_does_not_outlive_a_killed_command():
    with subprocess.Popen([*COMMAND, "show", "-"], **PIPES) as process:
        process.stdin.write(b" " * 2**18)
        (worker,) = psutil.Process(process.pid).children()
        process.kill()
        assert comes_to_an_end(worker.pid)


@posix
@pytest.mark.parametrize(
    ("setting", "code", "words"),
    [
        ("signal.signal(signal.SIGCHLD, signal.SIG_IGN)", 0, "A game of 2 players"),
        ("resource.setrlimit(resource.RLIMIT_NOFILE, (6, 6))", 3, "no worker could be started"),
    ],
)
def test_an_unusual_launcher_gets_the_result_or_a_clear_error(setting, code, words):
    launcher = f"import os, resource, signal, sys; {setting}; os.execv(sys.argv[1], sys.argv[1:])"
    line = [sys.executable, "-c", launcher, *COMMAND, "show", "pigou.json"]
    run = subprocess.run(line, capture_output=True, text=True)
    assert run.returncode == code
    assert words in run.stdout + run.stderr
    assert "Traceback" not in run.stderr


def test_a_limit_that_is_not_reached_changes_nothing(data):
    assert data("solve pigou.json --time-limit 100") == data("solve pigou.json")


@pytest.mark.parametrize("line", ["check proof.json", "coq proof.json --out o", "solve pigou.json"])
def test_a_command_that_has_not_begun_at_its_limit_is_undecided(data, line):
    answer = data(f"{line} --time-limit 1e-9", 3)
    assert answer["status"] == "undecided"
    assert answer["reason"].startswith("the time limit of 1e-09 s was reached")


def test_an_audit_that_cannot_print_all_its_digits_still_gives_what_it_found(
    data, monkeypatch, in_place
):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("asrg_cli.options.Output.show", interrupt)
    answer = data("audit quadratic-bridge.json --digits 100", 3)
    assert (answer["status"], answer["count"]) == ("undecided", None)
    assert answer["equilibria"][0]["flows"]["p0"]["e1"].startswith("1.495833197101748")
    assert "while printing; the audit itself was complete: exactly 1" in answer["reason"]
    assert answer["reason"].endswith("ask for fewer --digits")


def crash(*_):
    os._exit(9)


def crash_at(step, name, options):
    with mock.patch(step, crash):
        declared(name).callback(time_limit=NEVER, **options)


@pytest.mark.parametrize(
    ("step", "line"),
    [
        ("gadget.search.auditing._decided", "audit pigou.json --json"),
        ("gadget.enumeration.state_table.prove_states", "states bridge.json --json"),
    ],
)
def test_the_equilibria_that_were_found_survive_a_crash(capsys, monkeypatch, step, line):
    monkeypatch.setattr("asrg_cli.supervisor.GRACE_SECONDS", 60)
    name, *words = line.split()
    options = declared(name).make_context(name, words).params
    del options["time_limit"]
    code, out, _ = ending(capsys, partial(crash_at, step, name, options))
    answer = json.loads(out)
    assert (code, answer["count"], len(answer["equilibria"])) == (3, None, 1)
    assert answer["reason"] == "a worker failed: it ended with exit code 9"
