import pytest

from asrg import InputError
from asrg.workers.deadline import NEVER
from gadget.kkt.splitting import split
from gadget.optimum.floors import whole_box
from gadget.optimum.planning import plan_from
from gadget.optimum.problem import problem_of
from gadget.optimum.starts import flow_near
from tests.gadget.optimum.problems import KINKED, QUEUES
from tests.gadget.random_games import AFFINE, CURVED, FLAT, STEEP, random_game


def gaps(costs, seeds):
    for seed in seeds:
        try:
            parts = split(random_game(seed, costs, nodes=5, edges=12, players=4)).parts
        except InputError:  # The queues cannot carry the demand.
            continue
        for problem in map(problem_of, parts):
            plan = plan_from(problem, flow_near(problem, {}), NEVER)
            yield plan.cost - plan.floor(problem, whole_box(problem)).value, plan.cost


def test_piecewise_affine_costs_always_give_an_exact_optimum():
    assert {gap for gap, _ in gaps((*AFFINE, *KINKED, "0", "1"), range(30))} == {0}


@pytest.mark.parametrize("costs", [(*CURVED, *FLAT, *STEEP, *KINKED), (*QUEUES, "x", "1")])
def test_curved_costs_give_fifty_digits(costs):
    found = list(gaps(costs, range(15)))
    assert any(gap for gap, _ in found)
    assert all(0 <= gap * 10**50 <= cost for gap, cost in found)
