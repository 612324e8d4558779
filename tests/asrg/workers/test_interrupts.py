import signal
import time
from contextlib import suppress

import pytest

from asrg import UndecidedError
from asrg.workers.deadline import NEVER, Deadline
from asrg.workers.interrupts import interruptible


def test_ctrl_c_is_passed_on_though_the_block_catches_it():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), interruptible(NEVER), suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_the_limit_is_the_reason_though_a_library_gives_another():
    def import_slowly():
        try:
            time.sleep(1000)
        except BaseException as error:
            raise ImportError from error

    with pytest.raises(UndecidedError, match="time limit"), interruptible(Deadline.after(0.1)):
        import_slowly()
