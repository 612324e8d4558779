"""A node of the search tree: a case of the proof, and hints for the work on it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from gadget.gap.directions import Direction
from gadget.kkt.conditions import Case


class Cut(NamedTuple):
    """A split of a variable's range at a point. `tie` is the side that gets the point itself.

    In a plan, the later cuts are made in the upper half if this one leads `upwards`.
    """

    variable: str
    point: fmpq
    tie: str = "below"
    upwards: bool = False


@dataclass
class Hints:
    """What the work on a case's ancestors has learnt. The checker never sees it."""

    start: Direction | None = None
    """The last relaxation's direction, from which the next one starts."""
    focus: list[fmpq] | None = None
    """The last relaxation's totals, round which the next one's samples crowd."""
    plan: tuple[Cut, ...] = ()
    """Splits that are already chosen."""
    last_split: int | None = None
    """The edge whose total was split last."""
    located_at: fmpq | None = None
    """The case's uncertainty when Newton's method last looked for an equilibrium."""
    splits_at_capacity: int = 0
    """The splits that were made while a total could still reach a capacity."""
    next_probe: int | None = None
    """Whose turn it is among the bounds on totals, once exact probes have begun."""
    splits_since_attempt: int = 0
    """The splits round an equilibrium since the last attempt to close the case there."""
    near_misses: int = 0
    """The attempts to close round an equilibrium that lacked only a few supports."""
    on_supports: bool = False
    """Whether the case is past the help of the gap inequality."""
    has_tightened: bool = False
    """Whether linear programs have narrowed the potentials."""
    has_tried_simple_costs: bool = False
    """Whether exact algebra has failed on the costs of low degree."""
    degree_tried: int = 0
    """The highest degree at which exact algebra has failed."""


@dataclass
class Node:
    """An open case with its hints."""

    case: Case
    hints: Hints = field(default_factory=Hints)
