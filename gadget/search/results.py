"""What an audit returns, and what it says of its progress."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal

from asrg.equilibrium import Equilibrium
from asrg.game import Game
from asrg.messages import counted
from asrg.numbers.rationals import fraction_text
from asrg.numbers.reals import Real
from certificates import Optimum
from gadget.equilibria.points import Point
from gadget.equilibria.product import Product
from gadget.fleets.findings import Findings
from gadget.stability.verdicts import Verdicts, by_gentle_costs

if TYPE_CHECKING:
    from asrg.assignment.solution import NetworkSolution

SEARCHING = "searching"

_MOST_LISTED = 100


@dataclass(frozen=True)
class Progress:
    """How far an audit has come: cases visited, cases still open, and equilibria of parts found.

    `stage` says in a few words what the work is at.
    """

    visited: int
    open_cases: int
    found: int
    stage: str = ""


@dataclass(frozen=True, repr=False)
class Audit:
    """The answer for a game. The independent checker has accepted all that it reports.

    - "complete": the game has exactly `count` equilibria.
    - "infinite": every flow between the two `equilibria` is an equilibrium too. With `curve`, that
      is not claimed: instead, a curve of equilibria passes through each.
    - "undecided": `reason` says why, with `open_cases` left; there may be more `equilibria`.

    `certificate` is the text of the proof, or None if neither the count nor `same_costs` is proved.
    `optimum`, if it was asked for, has the social optimum and the prices of anarchy and stability.

    An undecided audit has an `approximate` flow with its proved gap, if one was found in time. So
    has an infinite one of fleets or selfish drivers that can list no two equilibria. If the search
    finished but its check did not, `unchecked_certificate` is the proof, for `check` to judge.
    """

    game: Game
    status: Literal["complete", "infinite", "undecided"]
    count: int | None
    certificate: str | None
    reason: str | None
    open_cases: int
    _product: Product | None = field(compare=False)
    _segment: tuple[int, Point] | None = field(default=None, compare=False)
    optimum: Optimum | None = None
    _phase: str = field(default="", compare=False)
    approximate: NetworkSolution | None = field(default=None, compare=False)
    _findings: Findings | None = field(default=None, compare=False)
    unchecked_certificate: str | None = field(default=None, compare=False)
    curve: bool = False

    @property
    def same_costs(self) -> bool:
        """Whether all equilibria are proved to cost each player the same."""
        return self.count == 1 or self._findings is not None

    @property
    def costs(self) -> Mapping[str, Real] | None:
        """What each player pays in every equilibrium, if the `same_costs` are proved."""
        known = self.equilibria[0] if self.count == 1 else self._findings
        return known.costs if known else None

    @property
    def total_cost(self) -> Real | None:
        """Their sum without tolls; None if the tolls may differ between equilibria."""
        known = self.equilibria[0] if self.count == 1 else self._findings
        return known.total_cost if known else None

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """The equilibria in a fixed order; the first 100 if there are more."""
        complete = self.status == "complete"
        if self._product is None:
            listed = self._findings.equilibria if self._findings else ()
            return tuple(by_gentle_costs(each, unique=complete) for each in listed)
        product, choices = self._product, list(islice(self._product.choices(), _MOST_LISTED))
        if self._segment is not None:
            product, far_end = _with(product, *self._segment)
            choices = [choices[0], far_end]
        return tuple(map(Verdicts(product, isolated=complete).equilibrium, choices))

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg audit --json` prints."""
        listed = [equilibrium.to_dict(digits=digits) for equilibrium in self.equilibria]
        return {
            "status": self.status,
            "count": self.count,
            "curve": self.curve,
            "equilibria": listed,
            "reason": self.reason,
            "open_cases": self.open_cases,
            "same_costs": self.same_costs,
            **self._cost_fields(listed, digits),
            "approximate": self.approximate and self.approximate.to_dict(),
            **(self.optimum.to_dict(digits=digits) if self.optimum else {}),
        }

    def _cost_fields(self, listed: list[dict[str, Any]], digits: int) -> dict[str, Any]:
        if self.count == 1:
            return {key: listed[0][key] for key in ("costs", "total_cost")}
        costs, total = self.costs, self.total_cost
        return {
            "costs": costs and {player: cost.decimal(digits) for player, cost in costs.items()},
            "total_cost": None if total is None else total.decimal(digits),
        }

    def __str__(self) -> str:
        found = count_text(self._product) if self._product else ""
        if self.status == "complete":
            return f"complete: exactly {found or '1 equilibrium'}"
        if self.status == "infinite":
            return f"infinite: a whole {'curve' if self.curve else 'segment'} of equilibria"
        if self.same_costs:
            return f"undecided: {self.reason}"
        found = f"{found} found" if found else "none proved yet"
        return f"undecided: {self.reason}; {found}, open cases: {self.open_cases}"

    def __repr__(self) -> str:
        return f"<Audit {self}>"

    def _repr_html_(self) -> str:
        tables = "".join(equilibrium._repr_html_() for equilibrium in self.equilibria[:10])
        return f"<p>{escape(str(self))}</p>{tables}"


def product_of(result: Audit) -> Product | None:
    """Return the audit's equilibria part by part, for work that must not list them all."""
    return result._product


def phase_of(result: Audit) -> str:
    """Return what an undecided audit was doing when it stopped; nothing if it had not begun."""
    return result._phase


def far_end_of(result: Audit) -> tuple[int, Point] | None:
    """Return the part that has a continuum of equilibria, and a second one beside the listed."""
    return result._segment


def count_text(product: Product) -> str:
    """Return the number of equilibria in words, as a product of powers if that is shorter."""
    powers: dict[int, int] = {}
    for points, copies in zip(product.points, product.split.copies, strict=True):
        powers[len(points)] = powers.get(len(points), 0) + len(copies)
    if product.count < 1000:
        return counted(product.count, "equilibrium", "equilibria")
    factored = " × ".join(f"{base}^{power}" for base, power in sorted(powers.items()) if base > 1)
    return f"{factored} = {fraction_text(product.count)} equilibria"


def _with(product: Product, part: int, point: Point) -> tuple[Product, tuple[int, ...]]:
    """Add a second point to a part, and return the choice that has it in the first copy alone."""
    points = tuple((*own, point) if k == part else own for k, own in enumerate(product.points))
    first = next(slot for slot, (k, _) in enumerate(product.slots) if k == part)
    choice = tuple(int(slot == first) for slot in range(len(product.slots)))
    return Product(product.split, points), choice
