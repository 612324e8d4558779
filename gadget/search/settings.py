"""The numbers that steer the search, each with its reason. None can make a proof wrong."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """A *fraction* here is of the width of a range: a step that leaves 0.3 removes 70 % of it."""

    cases_per_call: int = 12
    """A worker hands back after this many cases: often enough to share work and show progress."""
    pairs_per_call: int = 600
    """In a large part it hands back sooner, when the cases have this many flows in all."""
    large_part: int = 300
    """From this many flows on, a relaxation takes far longer than a gap step."""

    # The search on totals.
    rounds_on_totals: int = 12
    """After this many rounds of narrowing, a case is split, so that no visit runs on for ever."""
    highest_degree: int = 40
    """Beyond it, rounding errors in floats swamp the bounds on a share."""
    most_block_entries: int = 20_000_000
    """Of the relaxation's matrix. This many take about 2 GB."""
    contraction: float = 0.3
    """A step that leaves less than this mean fraction is repeated before anything dearer."""
    useful_narrowing: float = 0.7
    """A step that leaves more than this mean fraction is not worth the checker's time."""
    promising_narrowing: float = 0.6
    """The relaxation's direction is tried only if its samples promise a smaller mean fraction."""
    useful_bound: float = 0.5
    """Tightening one bound must leave less than this fraction of its side of the range."""
    useful_lift: float = 0.9
    """To show that a flow is positive, any gain will do that exact bounds are sure to keep."""
    bounds_per_round: int = 24
    """The gaps that rank the bounds are out of date after about this many."""
    significant_gap: float = 0.05
    """An edge with a smaller part of the relaxation gap is not split. Large parts allow less."""
    same_legs_bonus: float = 100
    """Edges that share a leg with the last split score this much higher.

    Loosely linked regions are then settled one after the other, and their cases do not multiply.
    """
    out_of_focus: float = 1e-4
    """Free weights may single out legs that are settled already. Their solution is not used if its
    edge is this much less uncertain than another."""
    end_margin: float = 1 / 3
    """A split leaves at least this fraction on each side."""
    locate_again: float = 0.25
    """Newton's method looks for an equilibrium whenever uncertainty has fallen by this factor."""
    refinements: int = 3
    """How often samples are made finer when they promise a refutation that exact bounds deny."""
    wild_costs: int = 10**15
    """If full edges differ in cost by more than this factor, floats see only the dearest."""
    probes_per_bound: int = 6
    """Exact probes gain little once each bound on a total has had this many turns."""
    splits_at_capacity: int = 4
    """If this many splits do not help a total off its capacity, floats cannot resolve the pole."""
    finest_range: float = 1e-14
    """Of an edge's reach. An equilibrium that cannot be closed in so little is degenerate."""
    finest_branch: float = 1e-9
    """Of a total. Splits that come so near an equilibrium only creep towards a tie."""
    worth_closing: float = 0.1
    """Closing a case mostly fails unless some range has just shrunk to this fraction. In a large
    part any narrowing will do, since even a failure finds unused edges."""
    splits_per_attempt: int = 3
    """Splits narrow a case too. After this many, closing it is tried even without a gap step."""
    few_undecided: int = 4
    """With no more flows undecided round an equilibrium, splitting on them is cheap."""
    flows_per_near_miss: int = 20
    """One more round of narrowing is cheaper than those splits, and one for each so many flows."""

    # The search on supports.
    rounds_on_supports: int = 6
    """Linear programs gain little after this many rounds without a split."""
    useful_tightening: float = 0.85
    """Another round follows only if the last left less than this mean fraction."""
    algebra_degrees: tuple[tuple[int, int], ...] = ((45, 256), (6, 36), (0, 16))
    """Once the flows are known to that many digits, exact algebra may go up to that degree.

    The narrower a case has become without closing, the less bisection can do for it. The first
    entry is the last resort.
    """


DEFAULTS = Settings()
