"""Spread the search of a game's parts over workers, and gather the results in a fixed order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from asrg.errors import UndecidedError
from asrg.workers.pool import Call, Workers
from gadget.equilibria.points import Point
from gadget.equilibria.segments import Continuum
from gadget.kkt.conditions import first_case
from gadget.kkt.parts import Part
from gadget.proofs.certificate import PartProof, points_in
from gadget.search.branching import explore
from gadget.search.discovery import first_equilibrium
from gadget.search.nodes import Node
from gadget.search.outcome import Outcome


@dataclass(eq=False)
class _Task:
    part: int
    node: Node | None  # None stands for the whole part.
    known: list[Point] = field(default_factory=list)  # Inherited, so the same on every run.
    call: Call[Outcome] | None = None
    outcome: Outcome | None = None


@dataclass
class Campaign:
    """The state of a search. It stays meaningful if `run` is cut short.

    Results are taken in the order of the proof, never in the order of their arrival. `on_find` is
    called after each new equilibrium.
    """

    parts: Sequence[Part]
    proofs: list[PartProof] = field(init=False)
    continuum: tuple[int, Continuum] | None = None
    stuck: list[str] = field(default_factory=list)
    visited: int = 0
    on_find: Callable[[], None] = lambda: None
    _tasks: list[_Task] = field(init=False)

    def __post_init__(self) -> None:
        self.proofs = [PartProof() for _ in self.parts]
        self._tasks = [_Task(k, None) for k in range(len(self.parts))]

    @property
    def open_cases(self) -> int:
        """The number of cases that are not closed."""
        return len(self.stuck) + sum(task.outcome is None for task in self._tasks)

    @property
    def found(self) -> int:
        """The number of equilibria of parts that are known."""
        return sum(len(proof.points) for proof in self.proofs)

    def points(self) -> list[PartProof]:
        """Return each part's known equilibria, with those of results that wait for their turn."""
        found = [PartProof([*proof.points]) for proof in self.proofs]
        for task in self._tasks:
            found[task.part].add(task.outcome.points if task.outcome else ())
        return found

    def run(self, pool: Workers) -> None:
        """Search until every case is closed or a continuum is found; else raise UndecidedError."""
        for k, call in enumerate([pool.submit(first_equilibrium, part) for part in self.parts]):
            self._take(k, pool.result(call))
            self._tasks[k].known = list(self.proofs[k].points)
        while self._tasks:
            if self.continuum:  # One equilibrium of each other part is all that is still needed.
                self._tasks = [task for task in self._tasks if not self.proofs[task.part].points]
            if self._tasks and (first := self._tasks[0]).outcome:
                self._take(first.part, first.outcome)
                del self._tasks[0]
            elif self._tasks:
                unfinished = [task for task in self._tasks if not task.outcome]
                self._start(pool, unfinished)
                self._collect(pool, unfinished)
        if self.continuum and all(proof.points for proof in self.proofs):
            return
        if self.stuck:
            raise UndecidedError(self.stuck[0])

    def _start(self, pool: Workers, unfinished: list[_Task]) -> None:
        """Keep every worker busy, and with several of them one more task ready."""
        idle = pool.jobs + (pool.jobs > 1) - sum(bool(task.call) for task in unfinished)
        for task in [task for task in unfinished if not task.call][: max(idle, 0)]:
            node = task.node or Node(first_case(self.parts[task.part]))
            task.call = pool.submit(explore, node, task.known, pool.deadline)

    def _collect(self, pool: Workers, unfinished: list[_Task]) -> None:
        pool.wait_for_one([task.call for task in unfinished if task.call])
        for task in unfinished:
            if task.call and task.call.done():
                task.outcome = pool.result(task.call)
                self.visited += task.outcome.visited
                place = self._tasks.index(task) + 1
                self._tasks[place:place] = [
                    _Task(task.part, node, task.outcome.points) for node in task.outcome.open_nodes
                ]

    def _take(self, part: int, outcome: Outcome) -> None:
        proof = self.proofs[part]
        known = len(proof.points)
        proof.steps += outcome.steps
        proof.add([*outcome.points, *points_in(outcome.steps)])
        self.stuck += outcome.stuck
        if outcome.continuum and not self.continuum:
            self.continuum = (part, outcome.continuum)
        if len(proof.points) > known:
            self.on_find()
