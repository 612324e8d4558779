import io

import pytest

from asrg.workers.channel import Channel, Kind
from asrg.workers.pool import workers


def test_large_messages_arrive_whole():
    with workers(60) as pool:
        assert pool.call(bytes.upper, b"ab" * 10**6) == b"AB" * 10**6


def test_half_a_message_is_none():
    Channel(io.BytesIO(), pipe := io.BytesIO()).send(Kind.NEWS, b"news")
    assert Channel(io.BytesIO(pipe.getvalue()), pipe).receive() == (Kind.NEWS, b"news")
    with pytest.raises(EOFError):
        Channel(io.BytesIO(pipe.getvalue()[:-1]), pipe).receive()
