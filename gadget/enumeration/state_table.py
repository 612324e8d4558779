"""The paper's proof made again: the table of states, and a checked certificate for its count."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any, Literal

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Game, require_game
from asrg.messages import counted
from asrg.numbers.reals import Real
from asrg.workers.deadline import TimeLimit, why
from asrg.workers.pool import workers
from asrg.workers.reporting import interim
from gadget.enumeration.inequalities import Kind
from gadget.enumeration.state_proof import prove_states
from gadget.enumeration.state_systems import Candidate, SolvedState, solve_states
from gadget.enumeration.symmetry import Bridge, symmetric_bridge
from gadget.equilibria.points import is_same
from gadget.kkt.splitting import split
from gadget.proofs.certificate import PartProof, certificate_text, product_of_proofs

Verdict = Literal[
    "equilibrium", "ruled out", "no real root", "inconsistent", "positive-dimensional"
]


@dataclass(frozen=True)
class StateRoot:
    """A real root of a state, with the condition that it `breaks` or its place in `equilibria`.

    The `kind` of that condition is "path flow", "cost piece" or "cheaper path", and `evidence` says
    with rounded figures how the root breaks it.
    """

    values: Mapping[str, Real]
    breaks: str | None
    equilibrium: int | None
    kind: Kind | None = None
    evidence: str | None = None


@dataclass(frozen=True)
class State:
    """The cost pieces and each player's paths, and what the equations of that state give.

    `pieces` counts from 1: that of s→u and v→t, that of s→t, then those of s→v and u→v if they
    have several. Polynomials are in the paper's x1, x2, y1, y2; the basis is in degrevlex order.
    """

    pieces: tuple[int, ...]
    supports: Mapping[str, tuple[str, ...]]
    equations: tuple[str, ...]
    basis: tuple[str, ...]
    roots: tuple[StateRoot, ...]
    verdict: Verdict


@dataclass(frozen=True, repr=False)
class States:
    """Every state, and the equilibria in them; a point that lies in two states is listed once.

    `count` and `certificate`, which assumes the symmetry lemma, have passed the checker. They are
    None if it is undecided, and `reason` says why.
    """

    game: Game
    states: tuple[State, ...]
    equilibria: tuple[Equilibrium, ...]
    count: int | None
    certificate: str | None
    reason: str | None

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg states --json` prints."""
        listed = [
            {
                "pieces": list(state.pieces),
                "supports": {player: list(paths) for player, paths in state.supports.items()},
                "equations": list(state.equations),
                "basis": list(state.basis),
                "roots": [
                    {
                        "values": {name: x.decimal(digits) for name, x in root.values.items()},
                        "breaks": root.breaks,
                        "kind": root.kind,
                        "evidence": root.evidence,
                        "equilibrium": root.equilibrium,
                    }
                    for root in state.roots
                ],
                "verdict": state.verdict,
            }
            for state in self.states
        ]
        equilibria = [equilibrium.to_dict(digits=digits) for equilibrium in self.equilibria]
        return {
            "states": listed,
            "count": self.count,
            "equilibria": equilibria,
            "reason": self.reason,
        }

    def __str__(self) -> str:
        if self.count is None:
            return f"undecided: {self.reason}"
        found = counted(self.count, "equilibrium", "equilibria")
        return f"{len(self.states)} states, exactly {found} given the symmetry lemma"

    def __repr__(self) -> str:
        return f"<States: {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p>" + "".join(e._repr_html_() for e in self.equilibria)


def states(game: Game, *, time_limit: TimeLimit = 300) -> States:
    """Solve the paper's states, 144 for T, for any game of its shape.

    Raises InputError if the game has another shape or the symmetry lemma cannot be shown for it.
    The table and the certificate come from separate Groebner computations, which must agree.
    """
    require_game(game)
    bridge = None
    solved: list[SolvedState] = []
    table = PartProof()
    try:
        with workers(time_limit) as pool:
            bridge = pool.call(_bridge_of, game)
            solved = pool.call(solve_states, bridge)
            table.add(c.point for state in solved for c in state.candidates if c.point)
            interim(States, partial(_states, game, bridge, solved, table, None))
            proof = pool.call(prove_states, bridge)
            table.add(proof.points)
            if len(table.points) != len(proof.points):
                raise UndecidedError("the table and the proof have different equilibria")
            text = pool.check(certificate_text(bridge.split, [proof], "complete"))
    except (UndecidedError, KeyboardInterrupt) as stop:
        return _states(game, bridge, solved, table, None, why(stop))
    return _states(game, bridge, solved, table, text, None)


def _states(
    game: Game,
    bridge: Bridge | None,
    solved: list[SolvedState],
    table: PartProof,
    text: str | None,
    reason: str | None,
) -> States:
    if reason and not all(state.finite for state in solved):
        reason += "; `asrg audit` can certify a continuum"
    if bridge is None:
        return States(game, (), (), None, None, reason)
    return States(
        game,
        tuple(_state(bridge, state, table) for state in solved),
        tuple(product_of_proofs(bridge.split, [table]).equilibria()),
        len(table.points) if text else None,
        text,
        reason,
    )


def _bridge_of(game: Game) -> Bridge:
    return symmetric_bridge(split(game, merge=False))


def _state(bridge: Bridge, state: SolvedState, table: PartProof) -> State:
    roots = tuple(_root(candidate, table) for candidate in state.candidates)
    verdict: Verdict = "inconsistent" if state.basis == ("1",) else "no real root"
    if not state.finite:
        verdict = "positive-dimensional"
    elif roots:
        verdict = "ruled out" if all(root.breaks for root in roots) else "equilibrium"
    supports = {bridge.player_name(i): paths for i, paths in enumerate(state.supports)}
    return State(state.pieces, supports, state.equations, state.basis, roots, verdict)


def _root(candidate: Candidate, table: PartProof) -> StateRoot:
    if breach := candidate.broken:
        return StateRoot(candidate.values, breach.condition, None, breach.kind, breach.evidence)
    point = candidate.point
    place = next(k for k, other in enumerate(table.points) if point and is_same(point, other))
    return StateRoot(candidate.values, None, place)
