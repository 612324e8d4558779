"""An equilibrium: a flow for each player and edge, and what each player pays."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from asrg.numbers.reals import Real


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """`flows[player][edge]` and `costs[player]`. An edge left out carries zero."""

    flows: Mapping[str, Mapping[str, Real]]
    costs: Mapping[str, Real]

    @property
    def rational(self) -> bool | None:
        """Whether every flow is rational; None if that is not known."""
        kinds = {flow.is_rational for own in self.flows.values() for flow in own.values()}
        return False if False in kinds else None if None in kinds else True

    def flow(self, player: str, edge: str) -> Real:
        """Return the player's flow on the edge, zero if it does not use it."""
        return self.flows[player].get(edge, Real())

    def to_sympy(self) -> dict[str, Any]:
        """Return `flows` and `costs` as exact sympy numbers, or raise UndecidedError."""
        return self._convert(Real.to_sympy)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the JSON form: decimal `flows` and `costs`, `rational`, and `exact`.

        `exact` repeats `flows` and `costs`, each number as a fraction, as a minimal polynomial with
        an isolating interval, or as null if it has no exact form. It is null if a flow has none.
        """
        known = all(flow.is_exact for own in self.flows.values() for flow in own.values())
        return {
            **self._convert(lambda number: number.decimal(digits)),
            "rational": self.rational,
            "exact": self._convert(Real.exact_form) if known else None,
        }

    def _convert(self, convert: Callable[[Real], object]) -> dict[str, Any]:
        # Copies of one part share their Real objects, so each is converted once.
        done: dict[int, object] = {}

        def once(number: Real) -> object:
            if id(number) not in done:
                done[id(number)] = convert(number)
            return done[id(number)]

        return {
            "flows": {
                player: {edge: once(flow) for edge, flow in own.items()}
                for player, own in self.flows.items()
            },
            "costs": {player: once(cost) for player, cost in self.costs.items()},
        }

    def __repr__(self) -> str:
        return f"Equilibrium(flows={self.flows!r}, costs={self.costs!r})"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(player)}</th><td>{self.costs[player]!r}</td><td>"
            + ", ".join(f"{escape(edge)}: {flow!r}" for edge, flow in own.items())
            + "</td></tr>"
            for player, own in self.flows.items()
        )
        return f"<table><tr><th>player</th><th>cost</th><th>flows</th></tr>{rows}</table>"
