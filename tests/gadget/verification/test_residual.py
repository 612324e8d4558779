from gadget.verification.residual import gainful_cycle
from tests.gadget.answers import bridge


def test_a_cycle_may_take_flow_off_two_paths_and_a_tie_is_no_gain():
    game = bridge(["x"] * 5, 1)  # The edges are su, sv, uv, ut and vt.
    adding = {0: 9, 1: 9, 2: 1, 3: 9, 4: 9}
    assert gainful_cycle(game, adding, {1: 9, 3: 9}) is None
    assert gainful_cycle(game, adding | {0: 8}, {1: 9}) is None
    assert gainful_cycle(game, adding | {0: 7}, {1: 9}) == ([1], [0, 2])
    assert gainful_cycle(game, {0: 1, 3: 1}, {1: 1, 4: 2}) == ([1, 4], [0, 3])
