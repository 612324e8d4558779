import itertools
import random
from fractions import Fraction
from functools import partial

import pytest

from certificates import RejectedError
from certificates.core.conclusions import budgets
from certificates.core.conclusions.budgets import Budget, require_no_choice
from tests.certificates.guards import idle_guards

BOTH = [{"p": "1"}, {"q": "1"}]
METHODS = ("line", "halves", "table")


def rows(slots, most):
    """Each option is a tuple of what p, q and r pay."""
    return {
        name: Budget({k: [Fraction(o[j]) for o in own] for k, own in enumerate(slots)}, limit)
        for j, (name, limit) in enumerate(zip("pqr", map(Fraction, most), strict=False))
    }


def subset_sum(weights, target, *extra):
    slots = [[(w, 0), (0, w), *((w * p, w * q) for p, q in extra)] for w in weights]
    return rows(slots, (target, sum(weights) - target))


def by(method, sums=BOTH):
    return {"method": method, "sums": sums}


def refuted(*arguments):
    try:
        require_no_choice(*arguments)
    except RejectedError:
        return False
    return True


def fits(slots, most):
    totals = (map(sum, zip(*choice, strict=True)) for choice in itertools.product(*slots))
    return any(all(a <= b for a, b in zip(own, most, strict=True)) for own in totals)


@pytest.mark.parametrize("method", METHODS)
def test_each_search_settles_subset_sum(method):
    generator = random.Random(method)
    for _ in range(150):
        unit = Fraction(generator.randint(1, 3), generator.randint(1, 3))
        weights = [unit * generator.randint(1, 30) for _ in range(generator.randint(1, 6))]
        target = Fraction(generator.randint(0, int(2 * sum(weights))), 2)
        sums = {sum(own) for k in range(7) for own in itertools.combinations(weights, k)}
        assert refuted(subset_sum(weights, target), [], by(method)) == (target not in sums)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("players", [2, 3])
def test_no_multipliers_and_no_search_refute_a_choice_that_fits(method, players):
    generator, verdicts = random.Random(f"{method}{players}"), set()
    for _ in range(300):
        step = [generator.randint(-3, 3) for _ in range(players)]
        noise = generator.choice([0, 0, 4])
        slots = [
            [
                tuple(count * entry + generator.randint(0, noise) for entry in step)
                for count in generator.sample(range(9), generator.randint(1, 3))
            ]
            for _ in range(generator.randint(1, 5))
        ]
        sample = zip(*map(generator.choice, slots), strict=True)
        most = [sum(own) + Fraction(generator.randint(-4, 4), 2) for own in sample]
        sums = [{name: str(generator.randint(1, 4)) for name in "pq"}]
        alone = [{name: "1"} for name in "pqr"[:players]]
        search = by(method, alone[:2] if method == "halves" else alone)
        verdicts.add(verdict := refuted(rows(slots, most), sums, search))
        is_exact = {"line": not noise, "halves": players == 2, "table": True}[method]
        assert not (verdict and fits(slots, most))
        assert verdict or fits(slots, most) or not is_exact
    assert verdicts == {True, False}


ABOVE = subset_sum([2, 3, 4, 7], 8, (Fraction(1, 3), Fraction(3, 4)))
HUGE = subset_sum([3**k + 2**70 for k in range(60)], 30 * 2**70 + 2)
FORGERIES = {
    "no search": ("no search follows", ABOVE, [{"p": "1", "q": "1"}], None),
    "an unknown search": ("no search follows", ABOVE, [], by(["line"])),
    "a search of nothing": ("has no sum", ABOVE, [], by("table", [])),
    "a wrong multiplier": ("not on a line", ABOVE, [{"p": "2", "q": "1"}], by("line")),
    "a negative multiplier": ("not positive", subset_sum([1, 1], 1), [{"p": "-1"}] * 2, None),
    "a stranger": ("unknown player 'r'", ABOVE, [{"r": "1"}], None),
    "a subset": ("leaves a choice", subset_sum([2, 3, 4, 7], 9), [], by("line")),
    "three sums by halves": ("needs two", ABOVE, [], by("halves", [*BOTH, {"p": "2"}])),
    "a long line": ("line of sums is longer", HUGE, [], by("line")),
    "a large table": ("table of sums is larger", HUGE, [], by("halves")),
}


def test_the_right_multiplier_removes_an_option_above_the_line():
    require_no_choice(ABOVE, [{"p": "1", "q": "1"}], by("line"))


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_for_its_reason(name, monkeypatch):
    monkeypatch.setattr(budgets, "LARGEST_TABLE", 1000)
    reason, *arguments = FORGERIES[name]
    with pytest.raises(RejectedError, match=reason):
        require_no_choice(*arguments)


def test_every_guard_rejects_some_forgery(monkeypatch):
    monkeypatch.setattr(budgets, "LARGEST_TABLE", 1000)
    attempts = [partial(require_no_choice, *arguments) for _, *arguments in FORGERIES.values()]
    assert idle_guards(budgets, attempts) == []
