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
from asrg.numbers.rationals import fraction_text
from certificates.files import load
from gadget import BUILTIN_GAMES, audit, builtin_game, states
from gadget.equilibria.product import Product
from gadget.proofs.certificate import laid_out
from reduction.building.fit import fit_corollary, gadget_trade
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.shipped import SHIPPED, complete_product, existence_certificate, reusing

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
        try:
            report = certificates.check(json.loads(text), digits=_COMPARED_DIGITS)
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
        audited[game] = complete_product(result), str(result.certificate)
        yield name, str(result.certificate)
    starting(name := "repaired-G-fit.json")
    yield name, fit_certificate(*audited["repaired-G"])
    starting(name := "paper-G-counterexample.json")
    yield name, counterexample_certificate(*audited["paper-G"])


def fit_certificate(gadget: Product, certificate: str) -> str:
    """Return a gadget's certificate with the corollary that it is fit."""
    corollary = fit_corollary(gadget, gadget_trade(gadget))
    return laid_out(json.loads(certificate) | {"corollary": corollary})


def counterexample_certificate(gadget: Product, certificate: str) -> str:
    """Return a certificate for the smallest H that a gadget of one part gets wrong.

    That H must begin with the weight 1. Its part is then the gadget's, and so is the part's proof.
    """
    template = template_of(gadget)
    trade, wrong = template.trade, template.fitness.counterexample
    if wrong is None:
        raise UndecidedError("no instance was found that the gadget gets wrong")
    product = reusing(gadget, compose(template, wrong.weights, wrong.target).game)
    data = existence_certificate(product)
    data |= {"claim": "complete", "count": str(product.count)}
    data["parts"][0]["proof"] = json.loads(certificate)["parts"][0]["proof"]
    data["corollary"] = {
        "kind": "counterexample",
        "players": list(template.fitness.players),
        "f": trade.f.choice[0],
        "g": trade.g.choice[0],
        "weights": [fraction_text(weight) for weight in wrong.weights],
        "target": fraction_text(wrong.target),
        "witness": [trade.named[name].choice[0] for name in wrong.equilibria],
    }
    return laid_out(data)


def shipped_status(path: Path, text: str, fresh: certificates.Report) -> tuple[Status, str | None]:
    """Compare a shipped file with a fresh certificate's text and the checker's report on that."""
    if not path.is_file():
        return "missing", "there is no such file"
    try:
        data = load(path)
        if path.read_bytes() == text.encode():
            return "current", None
        report = certificates.check(data, digits=_COMPARED_DIGITS)
    except certificates.RejectedError as error:
        return "invalid", str(error)
    if path.name == _FLOAT_FREE:
        return "stale", "its bytes differ from those of the new one"
    new = json.loads(text)
    for what, same in (
        *((key, data.get(key) == new.get(key)) for key in ("game", "claim", "corollary")),
        ("list of assumptions", report.assumptions == fresh.assumptions),
        ("list of equilibria", report.equilibria == fresh.equilibria),
    ):
        if not same:
            return "stale", f"its {what} differs from that of the new one"
    return "current", None
