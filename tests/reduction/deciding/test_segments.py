import pytest

from certificates import check
from reduction import decide
from tests.reduction.instances import game_of

KINK = "s t max(x, 3x - 2)"


@pytest.mark.parametrize(("extra", "bound"), [("0", "3/2"), ("1/3", "5/3"), ("1/5", "8/5")])
def test_the_one_fair_point_of_a_continuum_on_a_kink_is_found(extra, bound):
    """a has from 1/3 to 2/3 on the kink, and pays 2 less that, plus the extra."""
    game = game_of([KINK, "s t 2", f"t u {extra}"], ["a s u 1", "b s t 1"])
    report = check(decide(game, bound=bound).certificate, game=game)
    assert list(report.equilibria[0]["exact"]["costs"].values()) == [bound, bound]


def test_no_point_beyond_the_continuum_is_taken_for_an_equilibrium():
    game = game_of([KINK, "s t 2", "t u 1/2"], ["a s u 1", "b s t 1"])
    assert decide(game, bound="7/4").answer is None
