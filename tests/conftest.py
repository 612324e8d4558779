import pytest

import asrg.workers.pool


@pytest.fixture
def in_place():
    """Make workers' calls, and commands, in this process, where a monkeypatch reaches them."""
    with asrg.workers.pool.in_place():
        yield
