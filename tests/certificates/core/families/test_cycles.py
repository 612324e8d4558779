"""The cycles and ears that describe the equilibria of a case."""

from functools import partial

from certificates.core.families import cycles
from certificates.core.families.cycles import Cycle, cycles_of
from tests.certificates.building import links, network
from tests.certificates.family_building import QUEUE, assert_each_guard_rejects, between, case_of

LOOP = network([(ends, "0") for ends in ("sa", "ab", "ba", "at", "bt")], [("st", "1")])
LADDER = [(a + b, "0") for a, b in zip("sabcdefgh", "abcdefght", strict=True)] * 2


def test_each_forgery_is_rejected_and_every_guard_rejects_one():
    ladder = between(network([("st", "0"), *LADDER], [("st", "1")]))
    forgeries = [
        ("a capacity is within reach", case_of(QUEUE)),
        ("no path is surely in use", case_of(between(links("x", "x")))),
        ("hold a cycle", case_of(between(LOOP))),
        ("too many detours", case_of(ladder, {"f0.0": "1/4 3/4"})),
    ]
    assert_each_guard_rejects(cycles, [(why, partial(cycles_of, case)) for why, case in forgeries])


def test_an_edge_in_doubt_is_an_ear_and_a_dear_one_is_left_out():
    case = case_of(between(links("x", "x", "x", "9")), {"f0.0": "1/4 1/2", "f0.1": "1/4 1/2"})
    assert cycles_of(case) == (
        [{0: 1}],
        [Cycle(0, {0: -1, 1: 1}, 1, False), Cycle(0, {0: -1, 2: 1}, 2, True)],
    )
