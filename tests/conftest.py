import signal

import pytest

import asrg.workers.pool


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heeded():
    """A shell's background job ignores Ctrl-C, and the tests that press it would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def in_place():
    """Make workers' calls, and commands, in this process, where a monkeypatch reaches them."""
    with asrg.workers.pool.in_place():
        yield
