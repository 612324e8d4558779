import os
import time
from contextlib import closing

import pytest

from asrg import UndecidedError
from asrg.workers.local import LocalExecutor


def test_a_process_starts_only_when_all_others_are_busy():
    with closing(LocalExecutor(8)) as executor:
        first = executor.submit(os.getpid).result()
        assert executor.submit(os.getpid).result() == first
        executor.submit(time.sleep, 1000)
        assert executor.submit(os.getpid).result() != first


def test_after_a_crash_no_call_waits_for_ever():
    with closing(LocalExecutor(1)) as executor:
        for future in [executor.submit(os._exit, 7), executor.submit(abs, 1)]:
            with pytest.raises(UndecidedError, match="exit code 7"):
                future.result(60)


def test_large_messages_arrive_whole():
    with closing(LocalExecutor(1)) as executor:
        assert executor.submit(bytes.upper, b"ab" * 10**6).result() == b"AB" * 10**6
