import io
from fractions import Fraction

import pytest

from asrg import Edge, Game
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


def test_a_scripts_own_subclasses_reach_the_worker_as_ours():
    class Pigou(Game):
        def __init__(self):
            self.remark = lambda: "this does not pickle"
            super().__init__([Link("s", "t", "x"), ("s", "t", 1)], [("s", "t", Share(1, 2))])

    class Link(Edge):
        def __init__(self, *rest):
            super().__init__("road", *rest)

    class Share(Fraction):
        pass

    game = Pigou()
    with workers(60) as pool:
        assert pool.call(Game.to_dict, game) == game.to_dict()
