import json
import os
import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs a fork")
ENDLESS = "sum(range(10**12))"  # Like FLINT, this heeds no signal and no other thread.


def start(*statements, limit=0.3):
    script = f"""if True:
        import os, sys
        from asrg.workers.deadline import Deadline
        from asrg_cli.supervisor import if_cut_short, supervised
        from asrg_cli.terminal import note, write
        def command():
            {"; ".join(statements)}
        sys.exit(supervised(command, Deadline.after({limit}), 0, {{"count": None}}))
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", script], text=True, **pipes)


def ending(process):
    out, err = process.communicate(timeout=60)
    return process.returncode, out, err


def test_a_command_that_cannot_be_interrupted_ends_with_its_last_word():
    code, out, _ = ending(start("if_cut_short(' late', {'found': 2})", ENDLESS))
    reason = "the time limit of 0.3 s was reached late"
    assert (code, json.loads(out)) == (3, {"count": None, "found": 2, "reason": reason})


def test_a_result_is_neither_cut_off_for_a_slow_reader_nor_followed_by_another():
    process = start("write('x' * 10**6)", ENDLESS)
    first = os.read(process.stdout.fileno(), 1).decode()
    time.sleep(0.6)
    code, out, err = ending(process)
    assert (code, first + out) == (3, "x" * 10**6)
    assert "after the result was printed" in err


def test_a_crash_is_undecided():
    code, out, _ = ending(start("os.kill(os.getpid(), 9)", limit=60))
    assert code == 3
    assert "SIGKILL" in json.loads(out)["reason"]


def test_the_command_keeps_its_exit_code():
    assert ending(start("write('no')", "return 1", limit=60)) == (1, "no", "")


def test_the_command_does_not_outlive_a_terminated_supervisor():
    process = start("note('begun')", ENDLESS, limit=60)
    process.stderr.readline()
    process.terminate()
    assert ending(process)[0] == -signal.SIGTERM  # The pipes close only when both have ended.
