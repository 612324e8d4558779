"""Make every shipped certificate again, check it, and compare it with the shipped copy."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from html import escape
from pathlib import Path
from typing import Any, Literal

import certificates
from asrg.errors import InputError, UndecidedError
from asrg.files.text_files import PathLike, path_text, write_atomically
from asrg.workers.deadline import NEVER
from asrg.workers.pool import Accepted
from certificates.files import load
from certificates.wording import SHIPPED
from gadget import BUILTIN_GAMES, audit, builtin_game, states, trunk_game
from gadget.search.discovery import existence_certificate
from gadget.threshold import symmetric_flows
from reduction.building.fit import fit_certificate
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.knowledge import Knowledge, carried_over, knowledge_of

Status = Literal["current", "stale", "invalid", "missing"]

_FLOAT_FREE = "paper-T-states.json"
_COMPARED_DIGITS = 30


@dataclass(frozen=True)
class Proof:
    """A fresh certificate that the checker has accepted, and the status of its `shipped` copy.

    `size` is in bytes. `fault` says what is wrong with a shipped copy that is not "current".
    """

    name: str
    statement: str
    assumptions: tuple[str, ...]
    count: int | None
    size: int
    shipped: Status
    fault: str | None

    def __str__(self) -> str:
        lines = [f"{self.name}: {self.statement}", *(f"  Assumed: {a}" for a in self.assumptions)]
        if self.fault:
            lines.append(f"  The shipped copy is {self.shipped}: {self.fault}")
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Proofs:
    """Every certificate that asrg ships, made afresh."""

    certificates: tuple[Proof, ...]

    @property
    def ok(self) -> bool:
        """Whether every shipped copy is valid and current."""
        return all(proof.shipped == "current" for proof in self.certificates)

    def __iter__(self) -> Iterator[Proof]:
        return iter(self.certificates)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg prove --json` prints. None is a decimal: no `digits`."""
        listed = [asdict(proof) | {"assumptions": list(proof.assumptions)} for proof in self]
        return {"ok": self.ok, "certificates": listed}

    def __str__(self) -> str:
        return "\n".join(map(str, self.certificates))

    def __repr__(self) -> str:
        current = sum(proof.shipped == "current" for proof in self)
        return f"<Proofs: {len(self.certificates)} checked, {current} shipped copies current>"

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"


def prove(*, out: PathLike | None = None, progress: Callable[[str], None] | None = None) -> Proofs:
    """Regenerate and check every shipped certificate, and write each to the folder `out` if given.

    `progress` is told each file's name as work on it starts. The shipped copies are checked last,
    so writing to their own folder makes them current. The copy of the 144 states is stale if one
    byte differs. The other searches take hints from floats, so their copies are stale only if the
    game, the claim, the corollary or the equilibria differ. Raises UndecidedError if a proof fails.
    """
    if out is not None:
        try:
            Path(out).mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"{path_text(out)}: cannot be made a folder: {cause}") from None
    proofs = []
    for name, text in _certificates(progress or (lambda _: None)):
        try:  # An audit has run the checker on its certificate already.
            report = (
                text.report if isinstance(text, Accepted) else certificates.check(text, listed=0)
            )
        except certificates.RejectedError as error:
            raise UndecidedError(f"the checker rejected the new {name}: {error}") from error
        if out is not None:
            write_atomically(Path(out) / name, text)
        status = shipped_status(SHIPPED / name, text, report)
        proofs.append(
            Proof(name, report.statement, report.assumptions, report.count, len(text), *status)
        )
    return Proofs(tuple(proofs))


def _certificates(starting: Callable[[str], None]) -> Iterator[tuple[str, str]]:
    starting(_FLOAT_FREE)
    table = states(builtin_game("paper-T"))
    if table.certificate is None:
        raise UndecidedError(str(table.reason))
    yield _FLOAT_FREE, table.certificate
    audited = {}
    for game in BUILTIN_GAMES:
        starting(name := f"{game}.json")
        result = audit(builtin_game(game))
        if result.status != "complete" or result.certificate is None:
            raise UndecidedError(f"the audit of {game} was {result}")
        audited[game] = knowledge_of(result)
        yield name, result.certificate
    for game in "repaired-G", "polynomial-G":
        starting(name := f"{game}-fit.json")
        yield name, fit_certificate(audited[game])
    starting(name := "trunks-6.json")
    yield name, existence_certificate(trunk_game(6, 4), symmetric_flows(6, 4))
    starting(name := "paper-G-counterexample.json")
    yield name, counterexample_certificate(audited["paper-G"])


def counterexample_certificate(gadget: Knowledge) -> str:
    """Return the decision of the smallest H that a gadget gets wrong, with all its equilibria."""
    template = template_of(gadget.product)
    if wrong := template.fitness.counterexample:
        built = compose(template, wrong.weights, wrong.target)
        if argument := from_all(carried_over(gadget, built.game), built.bound, NEVER)[1]:
            return certificate_of(argument, whole=True)
    raise UndecidedError("no instance was found that the gadget gets wrong")


def shipped_status(path: Path, text: str, fresh: certificates.Report) -> tuple[Status, str | None]:
    """Compare a shipped file with a fresh certificate's text and the checker's report on that."""
    if not path.is_file():
        return "missing", "there is no such file"
    try:
        data = load(path)
        if path.read_bytes() == text.encode():
            return "current", None
        report = certificates.check(data, listed=0)
    except certificates.RejectedError as error:
        return "invalid", str(error)
    if path.name == _FLOAT_FREE:
        return "stale", "its bytes differ from those of the new one"
    new = json.loads(text)
    for what, same in (
        *((key, data.get(key) == new.get(key)) for key in ("game", "claim", "corollary")),
        ("list of assumptions", report.assumptions == fresh.assumptions),
        ("list of equilibria", _equilibria(data) == _equilibria(new)),
    ):
        if not same:
            return "stale", f"its {what} differs from that of the new one"
    return "current", None


def _equilibria(certificate: dict[str, Any]) -> tuple[dict[str, Any], ...]:
    """Return the equilibria in decimals, without following the proof a second time."""
    kept = ("copies", "equilibria", "scale")
    parts = [{key: part[key] for key in kept if key in part} for part in certificate["parts"]]
    bare = {key: value for key, value in certificate.items() if key != "corollary"}
    bare |= {"claim": "partial", "count": None, "parts": parts}
    return certificates.check(bare, digits=_COMPARED_DIGITS).equilibria
