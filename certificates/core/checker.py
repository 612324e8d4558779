"""Check a certificate from top to bottom. The only way to succeed is the return of `verify`."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from math import prod
from typing import Any

from certificates.core.arithmetic import polynomials
from certificates.core.model.game_data import read_game
from certificates.core.model.games import Game
from certificates.core.model.parts import Part, flow_name
from certificates.core.model.product import Copy, Forced, Teams, split
from certificates.core.proofs.boxes import read_enclosed
from certificates.core.proofs.cases import Case, Equilibrium, Fact, kkt_system
from certificates.core.proofs.confined import read_confined
from certificates.core.proofs.exact import ExactEquilibrium, read_exact
from certificates.core.proofs.held import HeldEquilibrium, read_held
from certificates.core.proofs.leaves import LEAVES
from certificates.core.proofs.rules import RULES
from certificates.core.proofs.segments import check_segment
from certificates.core.reading import (
    UnreadableError,
    fields,
    items,
    number,
    place,
    quoted,
    require,
    table,
    text,
)

FORMAT, VERSION = "asrg-certificate", 3


@dataclass(frozen=True)
class ProvedPart:
    """A part with its distinct equilibria.

    If it is `complete`, no other meets the assumptions. `segment` says there are infinitely many.
    """

    part: Part
    copies: list[Copy]
    equilibria: list[Equilibrium]
    assumptions: list[tuple[str, Fact]]
    complete: bool
    segment: bool

    @property
    def curve(self) -> bool:
        """Whether a curve of equilibria passes through a listed one."""
        return any(isinstance(each, HeldEquilibrium) and each.on_curve for each in self.equilibria)


@dataclass(frozen=True)
class Proved:
    """What a certificate establishes. `count` is None unless the claim is "complete"."""

    claim: str
    count: int | None
    game: Game
    forced: Forced
    parts: list[ProvedPart]
    teams: Teams


def certified_game(certificate: Any) -> Game:
    """Return the game of a certificate of any claim. Its costs are read, but not yet tested."""
    header = certificate if isinstance(certificate, dict) else {}
    require(header.get("format") == FORMAT, "this is not an asrg certificate", UnreadableError)
    version = header.get("version")
    require(
        type(version) is int and 1 <= version <= VERSION,
        f"this checker reads format versions 1 to {VERSION} only",
        UnreadableError,
    )
    with place("game"):
        return read_game(header.get("game"), table(header.get("capacities", {})), header["version"])


def verify(certificate: Any) -> Proved:
    """Return what the certificate proves about its game's equilibria, or raise RejectedError."""
    game = certified_game(certificate)
    names = ("claim", "count", "cuts", "parts", "format", "version", "game")
    others = dict.fromkeys(("capacities", "corollary", "gentle", "optimum", "unchecked"))
    claim, count, cuts, listed, *_ = fields(certificate, *names, **others)
    require(
        claim in ("complete", "infinite", "partial"),
        "the claim is not complete, infinite or partial",
    )
    pieces, forced, teams = split(game, cuts, list(map(table, items(listed))))
    parts = []
    for position, ((part, copies), entry) in enumerate(zip(pieces, listed, strict=True)):
        with place(f"part {position}"):
            parts.append(verify_part(part, copies, entry, claim))
    held = any(isinstance(each, HeldEquilibrium) for part in parts for each in part.equilibria)
    require(not held or certificate["version"] >= 3, "the field 'held' needs format version 3")
    infinite = any(part.segment or part.curve for part in parts)
    require(claim != "infinite" or infinite, "no part has a segment or a curve")
    total = prod(len(p.equilibria) ** len(p.copies) for p in parts) if claim == "complete" else None
    require(total == (None if count is None else number(count)), "the count is not the one proved")
    return Proved(claim, total, game, forced, parts, teams)


def verify_part(part: Part, copies: list[Copy], data: Any, claim: str) -> ProvedPart:
    """Return what a certificate's entry proves about a part, or raise RejectedError."""
    extra: dict[str, dict[str, Any]] = {
        "complete": {"assumptions": [], "proof": []},
        "infinite": {"segment": None},
        "partial": {"proof": []},
    }
    fields(data, "copies", equilibria=None, scale=None, **extra[claim])
    if claim == "partial" and data.keys() <= {"copies", "scale"}:  # Nothing is claimed of it.
        return ProvedPart(part, copies, [], [], complete=False, segment=False)
    equilibria: list[Equilibrium] = []
    for position, entry in enumerate(items(data.get("equilibria"))):
        with place(f"equilibrium {position}"):
            kind = {"flows": read_exact, "totals": read_confined, "held": read_held}
            read: Any = next((kind[key] for key in table(entry) if key in kind), read_enclosed)
            equilibria.append(read(part, entry))
    require(equilibria, "no equilibrium is listed")
    for first, second in combinations(equilibria, 2):
        require(_differ(first, second), "two listed equilibria are not shown to differ")
    assumptions = [
        _assumption(part, entry, equilibria) for entry in items(data.get("assumptions", []))
    ]
    if complete := claim == "complete" or "proof" in data:
        case = kkt_system(part, equilibria)
        for position, (_, fact) in enumerate(assumptions):
            case.facts[f"assumption{position}"] = fact
        _follow(case, data.get("proof", []))
    if "segment" in data:
        with place("segment"):
            check_segment(part, data["segment"], equilibria[0])
    return ProvedPart(part, copies, equilibria, assumptions, complete, "segment" in data)


def _differ(first: Equilibrium, second: Equilibrium) -> bool:
    for bits in (32, 128, 512, 2048):
        ours, theirs = first.enclosure(bits), second.enclosure(bits)
        if any(
            high < theirs[pair][0] or theirs[pair][1] < low for pair, (low, high) in ours.items()
        ):
            return True
    return False


def _assumption(part: Part, data: Any, equilibria: list[Equilibrium]) -> tuple[str, Fact]:
    label, polynomial, relation = fields(data, "label", "polynomial", "relation")
    p = polynomials.read(polynomial, {flow_name(pair) for pair in part.pairs})
    require(relation in ("=", ">=", ">"), "an assumption's relation must be =, >= or >")
    signs = {"=": (0,), ">=": (0, 1), ">": (1,)}[relation]
    for known in equilibria:
        holds = isinstance(known, ExactEquilibrium) and known.root.sign(known.evaluate(p)) in signs
        require(holds, "a listed equilibrium is not shown to meet an assumption")
    return text(label), Fact(p, relation)


def _follow(start: Case, steps: Any) -> None:
    """Walk the proof tree, whose steps are listed depth first, until no case is open."""
    open_cases = [start]
    for position, step in enumerate(items(steps)):
        with place(f"step {position}"):
            require(open_cases, "the proof goes on after its last case is closed")
            arguments = table(step)
            rule = text(arguments.pop("rule", None))
            require(rule in RULES or rule in LEAVES, f"unknown rule {quoted(rule)}")
            if rule in RULES:
                open_cases += reversed(RULES[rule](open_cases.pop(), arguments))
            else:
                LEAVES[rule](open_cases.pop(), arguments)
    require(not open_cases, "the proof ends with a case still open")
