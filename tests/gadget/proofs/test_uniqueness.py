import pytest

from gadget.kkt.conditions import first_case
from gadget.kkt.piecewise import ZERO
from gadget.kkt.splitting import split
from gadget.proofs.uniqueness import by_costs, is_gentle
from gadget.search.discovery import first_equilibrium
from tests.gadget.answers import bridge, links, named


def rule_for(game):
    (part,) = split(game).parts
    step = by_costs(first_case(part), first_equilibrium(part).points[0])
    return step and step["rule"]


@pytest.mark.parametrize(("players", "highest"), [(2, 7), (3, 5), (4, 4), (5, 4), (6, 3), (40, 3)])
def test_the_highest_gentle_degrees_are_those_of_the_manual(players, highest):
    for degree in highest, highest + 1:
        (part,) = split(links([f"x^{degree} + 1"] * 2, *range(1, players + 1))).parts
        gentle = is_gentle(part, 0, list(range(players)), (ZERO, part.reach[0]))
        assert gentle == (degree == highest)


def test_a_kink_is_steep_only_within_range_and_for_several_players():
    (part,) = split(links(["max(x, 3*x - 4)"] * 2, 1, 3)).parts
    assert not is_gentle(part, 0, [0, 1], (ZERO, ZERO + 3))
    assert is_gentle(part, 0, [0, 1], (ZERO, ZERO + 1))
    assert is_gentle(part, 0, [1], (ZERO, ZERO + 3))


def test_the_costs_settle_parallel_links_and_gentle_networks():
    assert rule_for(links(["x^9", "x^12 + x", "2"], 1, 2)) == "parallel"
    assert rule_for(bridge(["x^3", "x + 1", "x", "x^2 + 1", "x"], 1, 2)) == "monotone"


@pytest.mark.parametrize("name", ["kinked-T", "continuum", "kink-continuum"])
def test_no_rule_is_offered_for_a_game_with_several_equilibria(name):
    assert rule_for(named(name)) is None
