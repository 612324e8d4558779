from asrg_cli.pictures.tracing import branches_of
from tests.asrg_cli.pictures.sweeps import CLOSES, OPENS, proved, sweep_of_t


def courses(result):
    return sorted(
        ([knot.value for knot in branch.knots], branch.stable) for branch in branches_of(result)
    )


def test_an_s_has_three_branches_that_meet_at_the_ends_of_the_proved_range():
    assert courses(proved()) == [
        ([1000, 2400, 2430, CLOSES], True),
        ([OPENS, 2400, 2430, CLOSES], False),
        ([OPENS, 2400, 2430, 2450], True),  # No line crosses the wide gap before 5,000.
    ]


def test_the_branch_that_goes_on_is_the_one_that_does_not_fold():
    first = min(branches_of(proved()), key=lambda branch: branch.knots[0].value)
    assert [round(float(knot.equilibria[0].flow("b", "e1"))) for knot in first.knots[1:3]] == [
        539,
        546,
    ]


def test_without_ranges_a_fold_is_at_the_last_sample():
    assert ([2400, 2430, 2430], False) in courses(sweep_of_t(2400, 2430, 2450))
