from pathlib import Path

import pytest

from asrg import audit, check, load_game, trunk_game
from gadget.kkt.splitting import split
from gadget.search.discovery import existence_certificate, first_equilibrium
from gadget.threshold import symmetric_flows
from tests.gadget.answers import links

AWKWARD = Path(__file__).parents[2] / "fixtures" / "awkward"


@pytest.mark.parametrize(
    ("name", "status", "count"),
    [
        ("queue-beside-quartic", "complete", 1),
        ("free-link", "complete", 1),
        ("four-edges", "complete", 1),
        ("kinked-T-with-queues", "complete", 3),
        ("kink-of-one-player", "complete", 1),
        ("kink-at-the-end-of-its-slopes", "complete", 1),
        ("tie-of-a-high-power", "complete", 1),
        ("unused-queue", "infinite", None),
        ("five-queues", "infinite", None),
    ],
)
def test_full_queues_wild_scales_and_kinks_beside_quotients(name, status, count):
    result = audit(load_game(AWKWARD / f"{name}.json"))
    assert (result.status, result.count) == (status, count)


@pytest.mark.parametrize(("demands", "has_curve"), [((1, "5/4"), True), ((2,), False)])
def test_only_a_kink_that_players_share_makes_a_curve(demands, has_curve):
    (part,) = split(links(["max(x, 5*x - 4)", "x^2 + 1", "x + 1"], *demands)).parts
    assert bool(first_equilibrium(part).continuum) == has_curve


def test_the_symmetric_flows_of_the_trunks_are_three_equilibria():
    report = check(existence_certificate(trunk_game(3, 6), symmetric_flows(3, 6)))
    assert (report.status, len(report.equilibria)) == ("partial", 3)
