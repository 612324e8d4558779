"""Sweeps of T that are made of chosen samples, so that a test needs few audits."""

from fractions import Fraction
from functools import cache

from gadget import Sample, Sweep, audit
from gadget.search.sweep_results import Gap, Range
from tests.gadget.answers import named, t_with

OPENS, CLOSES = Fraction("2399.4981"), Fraction("2430.8125")


@cache
def sample(demand):
    return Sample(Fraction(demand), audit(t_with(demand)))


def sweep_of_t(*demands, ranges=(), gaps=()):
    return Sweep(
        named("paper-T"),
        "r",
        tuple(map(sample, demands)),
        None,
        ranges=tuple(Range(*own) for own in ranges),
        gaps=tuple(Gap(*own) for own in gaps),
    )


def proved():
    """Return T from 1,000 to 5,000, with the last stretch not proved."""
    ranges = [(1000, OPENS - 1, 1), (OPENS, CLOSES, 3), (CLOSES + 1, 4000, 1)]
    gaps = [(OPENS - 1, OPENS, None), (CLOSES, CLOSES + 1, None), (4000, 5000, "no time")]
    return sweep_of_t(1000, 2400, 2430, 2450, 5000, ranges=ranges, gaps=gaps)
