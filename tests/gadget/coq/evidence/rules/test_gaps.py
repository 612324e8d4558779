from flint import fmpq, fmpz

from gadget.coq.evidence.rules.gaps import _integers, _raised, closes


def test_a_step_closes_its_case_only_if_the_floors_sum_to_more_than_zero():
    def step(last):
        return {"edges": [[["1", "5", []], ["2", "3", []]], [["1", last, []]]]}

    assert closes(step("-2.9"))
    assert not closes(step("-3"))


def test_multipliers_are_packed_in_fours_while_they_fit():
    values = [fmpq(k, 10) for k in (2, -4, 0, 6, 2**70)]
    assert _integers(values, fmpz(100)) == f"20 (Four 2 5 0 6 (One {2**69} Stop))"


def test_too_few_multipliers_are_raised_to_the_degree():
    assert _raised([fmpq(2)], 2) == [2, 4, 2]
    assert _raised([fmpq(1), fmpq(7)], 1) == [1, 7]
