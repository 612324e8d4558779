from flint import fmpq

from asrg.workers.deadline import NEVER, Deadline
from gadget.optimum.descent import descend
from tests.gadget.answers import links
from tests.gadget.optimum.problems import problem

START = [{(0,): fmpq(1)}]


def test_an_irrational_optimum_is_reached_to_many_digits():
    (paths,), _ = descend(problem(links(["x^2", "1"], 1)), START, NEVER)
    assert abs(3 * paths[0,] ** 2 - 1) < fmpq(1, 10**55)


def test_flow_leaves_an_overfull_queue_though_little_room_is_left():
    own = problem(links(["1/(1/2 - x)", "1/(0.500000001 - x)"], 1))
    assert 1.9e9 < float(own.cost(descend(own, START, NEVER)[0])) < 2.1e9


def test_past_the_deadline_the_start_comes_back():
    assert descend(problem(links(["x", "1"], 1)), START, Deadline(0, 0))[0] == START
