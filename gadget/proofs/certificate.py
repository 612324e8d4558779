"""From the engine's steps and points to the text of a certificate."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cmp_to_key
from typing import Any

from asrg.files.documents import game_to_dict
from asrg.numbers.rationals import fraction_text
from asrg.numbers.reals import Real
from gadget.equilibria.points import ExactPoint, Point, is_same
from gadget.equilibria.product import Product
from gadget.kkt.conditions import Step
from gadget.kkt.splitting import Split

FORMAT, VERSION = "asrg-certificate", 3


@dataclass
class PartProof:
    """What is known of one part. Steps refer to equilibria as Points until they are written."""

    points: list[Point] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    assumptions: list[dict[str, Any]] = field(default_factory=list)
    segment: Any = None

    def add(self, points: Iterable[Point]) -> None:
        """List each point once, in its exact form if any case found one, in order of the flows."""
        for point in points:
            place = next((k for k, known in enumerate(self.points) if is_same(point, known)), None)
            if place is None:
                self.points.append(point)
                self.points.sort(key=cmp_to_key(_compare))
            elif _strength(point) > _strength(self.points[place]):
                self.points[place] = point


def _strength(point: Point) -> int:
    """Rank exact points first, then enclosed, held and confined ones: fewer rules take those."""
    if isinstance(point, ExactPoint):
        return 3
    return 1 if "held" in (data := point.data()) else 2 * ("support" in data)


def points_in(steps: Iterable[Step]) -> Iterator[Point]:
    """Yield the equilibria that the steps name."""
    for step in steps:
        for entry in step.get("roots", [step]):
            if entry.get("equilibrium"):
                yield entry["equilibrium"]


def certificate_text(split: Split, proofs: Sequence[PartProof], claim: str) -> str:
    """Return the certificate for the claim "complete", "infinite" or "partial"."""
    game, parts = split.game, []
    for proof, copies in zip(proofs, split.copies, strict=True):
        listed = [
            {
                "edges": [game.edges[e].id for e in copy.edges],
                "legs": [
                    [_team_ids(split, group), start]
                    for group, start in zip(copy.players, copy.starts, strict=True)
                ],
            }
            for copy in copies
        ]
        part: dict[str, Any] = {"copies": listed, "equilibria": [p.data() for p in proof.points]}
        part |= {"scale": fraction_text(copies[0].scale)} if copies[0].scale != 1 else {}
        if claim == "complete":
            part |= {"assumptions": proof.assumptions} if proof.assumptions else {}
            part["proof"] = [_numbered(step, proof.points) for step in _needed(proof.steps)]
        elif claim == "infinite" and proof.segment:
            part["segment"] = proof.segment
        parts.append(part)
    count = product_of_proofs(split, proofs).count
    certificate = {
        "format": FORMAT,
        "version": VERSION,
        "claim": claim,
        "count": fraction_text(count) if claim == "complete" else None,
        "game": game_to_dict(game),
        "cuts": {
            name: [game.players[team[0]].source, *(leg.target for leg in split.legs[team[0]])]
            for name, team in split.teams.items()
            if game.players[team[0]].demand
        },
        "parts": parts,
    }
    if split.capacities:
        certificate["capacities"] = {game.edges[e].id: str(c) for e, c in split.capacities.items()}
    return laid_out(certificate)


def _team_ids(split: Split, players: Sequence[int]) -> str | list[str]:
    names = [name for name, _ in split.teams_among(players)]
    return names if names[1:] else names[0]


def product_of_proofs(split: Split, proofs: Sequence[PartProof]) -> Product:
    """Return the equilibria that the parts' proofs list."""
    return Product(split, tuple(tuple(proof.points) for proof in proofs))


def marked_unchecked(certificate: str) -> str:
    """Return the text of a certificate with a first field that says that no checker has read it."""
    return certificate.replace("{\n", '{\n"unchecked": true,\n', 1)


def with_fields(certificate: str, fields: dict[str, Any]) -> str:
    """Return the text of a certificate with further fields."""
    whole = json.loads(certificate) | fields
    for part in whole["parts"]:
        if not part.get("equilibria"):  # The checker then takes it that nothing is claimed.
            part.pop("equilibria", None)
    return laid_out(whole)


def laid_out(certificate: dict[str, Any]) -> str:
    """Return JSON with a line for each edge, player, equilibrium and step."""
    return _layout(certificate, "") + "\n"


def _layout(value: Any, key: str) -> str:
    if key in ("", "game", "last_game", "part") and isinstance(value, dict):
        lines = (f"{json.dumps(name)}: {_layout(item, name)}" for name, item in value.items())
        return "{\n" + ",\n".join(lines) + "\n}"
    if isinstance(value, list) and key != "line" and value:
        inner = "part" if key == "parts" else "line"
        return "[\n" + ",\n".join(_layout(item, inner) for item in value) + "\n]"
    return json.dumps(value, separators=(",", ":"))


def _compare(first: Point, second: Point) -> int:
    """Order by the first flow that differs; only exact points can be too close for their bounds."""
    theirs = second.ranges
    for pair, (low, high) in first.ranges.items():
        if high < theirs[pair][0] or theirs[pair][1] < low:
            return -1 if high < theirs[pair][0] else 1
    ours, others = first.values()[0], second.values()[0]
    return next(s for p in theirs if (s := (ours.get(p, Real()) - others.get(p, Real())).sign()))


def _numbered(step: Step, points: Sequence[Point]) -> Step:
    if "roots" in step:
        return step | {"roots": [_numbered(entry, points) for entry in step["roots"]]}
    if point := step.get("equilibrium"):
        return step | {"equilibrium": next(k for k, p in enumerate(points) if is_same(point, p))}
    return step


def _needed(steps: Sequence[Step]) -> list[Step]:
    """Drop the facts that no later step uses. Cases reuse names, but never an ancestor's."""
    kept, wanted = [], set()
    for step in reversed(steps):
        if step["rule"] in ("derive", "curve") and step["name"] not in wanted:
            continue
        wanted.discard(step.get("name"))
        terms = [*step.get("terms", ()), *(t for *_, own in step.get("bounds", ()) for t in own)]
        wanted.update(name for term in terms for name in term[1:])
        wanted.update([step.get("fact"), *step.get("solve", ())])
        kept.append(step)
    return kept[::-1]
