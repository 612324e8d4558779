"""The record of what a valid certificate proves."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certificates.anarchy import Optimum
from certificates.core.reading import written


@dataclass(frozen=True)
class Report:
    """A valid certificate: the statement it proves, what that assumes, and its first equilibria.

    `status` is "complete", "infinite" or "partial"; `count` is None unless it is complete.
    `equilibria` are in the JSON form, with `exact` fractions where all flows are rational. If
    they cannot be written within the checker's limits there are none, and `unlisted` says why.

    A decision has an `answer` for its `bound`, and lists no equilibrium but the witness of a yes.
    For an instance of the reduction, `solvable` says whether some of the `weights` sum to the
    `target`, or is None if the certificate leaves that open.

    `optimum` has the social optimum and the prices of anarchy and stability, if they are proved.

    The status "approximate" lists no equilibrium, but one `flow`, with decimals that bound each
    player's `regret` and the `relative_gap`.

    For gentle costs, `costs` has what each player pays in every equilibrium, and `total_cost` the
    sum without tolls. With the status "same-costs" that is all, and the count is left open.

    The status "ranges" is about a family of games, and each of its `ranges` has a count.
    """

    status: str
    count: int | None
    statement: str
    assumptions: tuple[str, ...]
    equilibria: tuple[dict[str, Any], ...]
    unlisted: str | None = None
    answer: bool | None = None
    bound: Fraction | None = None
    weights: tuple[Fraction, ...] | None = None
    target: Fraction | None = None
    solvable: bool | None = None
    optimum: Optimum | None = None
    flow: dict[str, Any] | None = None
    regret: dict[str, str] | None = None
    relative_gap: str | None = None
    costs: dict[str, str] | None = None
    total_cost: str | None = None
    ranges: tuple[dict[str, Any], ...] | None = None

    @property
    def conditional(self) -> bool:
        """Whether the status and the count cover only the flows that meet the `assumptions`."""
        return bool(self.assumptions)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `--json` prints, with that many digits of the optimum."""
        fields = {
            "valid": True,
            "status": self.status,
            "count": self.count,
            "conditional": self.conditional,
            "statement": self.statement,
            "assumptions": list(self.assumptions),
            "equilibria": list(self.equilibria),
        }
        if self.unlisted:
            fields["unlisted"] = self.unlisted
        if self.regret is not None:
            fields |= {"relative_gap": self.relative_gap, "regret": self.regret, "flow": self.flow}
        if self.costs is not None:
            fields |= {"same_costs": True, "costs": self.costs, "total_cost": self.total_cost}
        if self.ranges is not None:
            fields["ranges"] = list(self.ranges)
        if self.bound is not None:
            fields |= {"answer": self.answer, "bound": written(self.bound)}
        if self.weights is not None and self.target is not None:
            fields |= {
                "weights": list(map(_whole_or_text, self.weights)),
                "target": _whole_or_text(self.target),
                "solvable": self.solvable,
                "agrees": None if self.solvable is None else self.solvable == self.answer,
            }
        return fields | (self.optimum.to_dict(digits=digits) if self.optimum else {})

    def __str__(self) -> str:
        return self.text()

    def text(self, digits: int = 10) -> str:
        """Return what is proved and what is assumed, with that many digits of the optimum."""
        lines = [f"Proved: {self.statement}"]
        if self.total_cost and not self.equilibria:
            lines.append(f"Total cost: {self.total_cost}")
        if self.optimum:
            lines.append(self.optimum.text(digits))
        if self.conditional:
            lines.append(
                "Conditional: the game may have more equilibria, which break an assumption."
            )
        lines += [f"Assumed: {line}" for line in self.assumptions] or ["Assumed: nothing."]
        if self.unlisted:
            lines.append(f"The equilibria are not shown: {self.unlisted}.")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Report: {self}>"


def _whole_or_text(number: Fraction) -> int | str:
    return number.numerator if number.denominator == 1 else written(number)
