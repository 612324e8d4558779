"""Hold a whole command to its time limit, whatever it is busy with.

The command runs in a fork. The first process only waits; if the time runs out, or the fork dies,
it prints the undecided answer that the fork has left with it. Output is never cut off halfway: the
fork holds a token while it writes, and is killed only when the token is free.
"""

from __future__ import annotations

import _thread
import json
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import FrameType
from typing import Any, NoReturn

import click

from asrg.workers.deadline import Deadline
from asrg.workers.serving import ONE_THREAD, Channel, cause_of_death, die_with, open_channel
from asrg_cli.exits import Exit, exit_code_of

_SECONDS_AFTER_CTRL_C = 3.0
_POLL_SECONDS = 0.2
_ALARM = getattr(signal, "SIGALRM", signal.SIGTERM)  # Windows has no alarm.
_ERASE_PROGRESS = "\r\x1b[2K\x1b[?25h"


@dataclass
class _LastWord:
    """What to say for a command that is cut short. `fields` is None unless JSON is still due."""

    fields: Mapping[str, object] | None
    remark: str = ""

    def say(self, reason: str) -> Exit:
        from asrg_cli import terminal

        reason += self.remark
        if self.fields is not None:
            terminal.write_json({**self.fields, "reason": reason})
        terminal.note(f"Undecided: {reason}.")
        return Exit.UNDECIDED


_last_word = _LastWord(None)
_link: Channel | None = None
_token: Channel | None = None


def supervised(
    command: Callable[[], Any],
    limit: Deadline,
    grace: float,
    fields: Mapping[str, object] | None,
) -> Any:
    """Run the command, and end it `grace` seconds after the limit. Return its exit code.

    `fields` go with the reason into the JSON of a command that is cut short.
    """
    global _last_word
    _last_word = _LastWord(fields)
    has_the_process = sys.stdout is sys.__stdout__ and threading.active_count() == 1
    # A fork is safe on macOS too, as long as none of its numerical libraries is loaded.
    if has_the_process and hasattr(os, "fork") and "numpy" not in sys.modules:
        with suppress(BlockingIOError):  # No more processes are allowed.
            return _in_a_fork(command, limit, grace)
    return _in_this_process(command, limit, grace)


def if_cut_short(remark: str, fields: Mapping[str, object] | None = None) -> None:
    """Leave a remark to add to the reason, and fields for the JSON, in case the time runs out."""
    _last_word.remark = remark
    if _last_word.fields is not None:
        _last_word.fields = {**_last_word.fields, **(fields or {})}
    if _link:
        _link.send(json.dumps(vars(_last_word)).encode())


@contextmanager
def writing(*, result: bool = False) -> Iterator[None]:
    """Let a write finish, however slow its reader is. After the `result`, no other is printed."""
    if _token:
        _token.incoming.read(1)
    try:
        if result:
            _last_word.fields = None
            if_cut_short(" after the result was printed")
        yield
    finally:
        if _token:
            _token.outgoing.write(b".")


def _in_a_fork(command: Callable[[], Any], limit: Deadline, grace: float) -> int:
    (news, its_news), token, parent = os.pipe(), open_channel(*os.pipe()), os.getpid()
    link = open_channel(news, its_news)
    token.outgoing.write(b".")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGUSR1})
    try:
        if not (child := os.fork()):
            _be_the_command(command, parent, link, token)
        link.outgoing.close()
        token.outgoing.close()
        reason = _watch(child, link, token, limit, grace)
        if reason:
            os.kill(child, signal.SIGKILL)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        while select.select([link.incoming], [], [], 0)[0] and _hear(link):
            pass
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        link.close()
        token.close()
    if status >= 0:
        return status
    if sys.stderr and sys.stderr.isatty():
        sys.stderr.write(_ERASE_PROGRESS)
    return _last_word.say(reason or f"the computation failed: {cause_of_death(status)}")


def _watch(child: int, link: Channel, token: Channel, limit: Deadline, grace: float) -> str | None:
    """Wait until the fork has ended, or else return the reason to kill it."""
    deadline, reason = limit.end + grace, limit.reason
    interrupted, heeds_ctrl_c = False, signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    while True:
        overdue = (now := time.monotonic()) > deadline
        awaited = [link.incoming, token.incoming] if overdue else [link.incoming]
        pause = _POLL_SECONDS if overdue else min(deadline - now, _POLL_SECONDS)
        ready = select.select(awaited, [], [], pause)[0]
        if link.incoming in ready:
            if not _hear(link):
                return None
        elif ready and token.incoming.read(1):
            return reason
        if heeds_ctrl_c and signal.SIGINT in signal.sigpending():
            signal.sigwait({signal.SIGINT})
            if interrupted:
                return reason
            interrupted, reason = True, "the work was interrupted"
            deadline = min(deadline, time.monotonic() + _SECONDS_AFTER_CTRL_C)
            os.kill(child, signal.SIGUSR1)


def _hear(link: Channel) -> bool:
    """Take the fork's next last word. Return False if the fork has ended."""
    global _last_word
    try:
        _last_word = _LastWord(**json.loads(link.receive()))
    except EOFError:
        return False
    return True


def _be_the_command(
    command: Callable[[], Any], parent: int, link: Channel, token: Channel
) -> NoReturn:
    global _link, _token
    code: int = Exit.FAULT
    try:
        _link, _token = link, token
        os.environ.update(ONE_THREAD)
        die_with(parent)
        # A terminal sends Ctrl-C to both processes, and `kill` to one. So it counts via the parent.
        signal.signal(signal.SIGUSR1, signal.default_int_handler)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGUSR1})
        code = exit_code_of(command)
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except KeyboardInterrupt:
        code = Exit.UNDECIDED
    finally:
        os._exit(code)


class _TimeIsUp(BaseException):
    """No handler for errors catches this."""


def _in_this_process(command: Callable[[], Any], limit: Deadline, grace: float) -> Any:
    """Serve Windows, and programs that call the command. The end must wait for FLINT to return."""
    if threading.current_thread() is not threading.main_thread():
        return command()  # No signal reaches this thread, so only the searches keep the limit.
    finished = threading.Event()

    def ring() -> None:
        pause = min(limit.seconds_left + grace, threading.TIMEOUT_MAX)
        while not finished.wait(pause):
            _thread.interrupt_main(_ALARM)
            pause = _POLL_SECONDS

    def stop(_: int, frame: FrameType | None) -> None:
        if not finished.is_set() and not _is_delicate(frame):
            raise _TimeIsUp

    timer, before = threading.Thread(target=ring, daemon=True), signal.signal(_ALARM, stop)
    try:
        timer.start()
        try:
            return command()
        finally:
            finished.set()
    except _TimeIsUp:
        finished.set()
        return _last_word.say(limit.reason)
    finally:
        timer.join()
        signal.signal(_ALARM, before)


def _is_delicate(frame: FrameType | None) -> bool:
    """Tell whether an exception here would leave an import or a lock half done."""
    while frame and frame.f_code is not _in_this_process.__code__:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith("importlib") or module == "threading":
            return True
        frame = frame.f_back
    return False
