"""All the equilibria of a game, with a checked proof that none is missing."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from html import escape
from itertools import islice
from typing import Any, Literal

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Game, require_game
from asrg.messages import counted
from asrg.numbers.rationals import fraction_text
from asrg.workers.deadline import Deadline, TimeLimit
from asrg.workers.pool import GRACE_SECONDS, Workers, workers
from asrg.workers.reporting import interim
from certificates import Optimum
from gadget.equilibria.points import Point
from gadget.equilibria.product import Product
from gadget.kkt.splitting import Split, split
from gadget.optimum.evidence import Evidence, find_evidence, no_evidence
from gadget.proofs.certificate import PartProof, certificate_text, product_of_proofs
from gadget.search.scheduling import Campaign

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
    - "infinite": every flow between the two `equilibria` is an equilibrium too.
    - "undecided": `reason` says why, with `open_cases` left; there may be more `equilibria`.

    `certificate` is the text of the proof, or None if undecided. `optimum`, if it was asked for,
    has the social optimum and the prices of anarchy and stability.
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

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """The equilibria in a fixed order; the first 100 if there are more."""
        if self._product is None:
            return ()
        if self._segment is None:
            return tuple(islice(self._product.equilibria(), _MOST_LISTED))
        return next(self._product.equilibria()), _with(self._product, *self._segment)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg audit --json` prints."""
        return {
            "status": self.status,
            "count": self.count,
            "equilibria": [equilibrium.to_dict(digits=digits) for equilibrium in self.equilibria],
            "reason": self.reason,
            "open_cases": self.open_cases,
            **(self.optimum.to_dict(digits=digits) if self.optimum else {}),
        }

    def __str__(self) -> str:
        found = count_text(self._product) if self._product else ""
        if self.status == "complete":
            return f"complete: exactly {found}"
        if self.status == "infinite":
            return "infinite: a whole segment of equilibria"
        found = f"{found} found" if found else "none proved yet"
        return f"undecided: {self.reason}; {found}, open cases: {self.open_cases}"

    def __repr__(self) -> str:
        return f"<Audit {self}>"

    def _repr_html_(self) -> str:
        tables = "".join(equilibrium._repr_html_() for equilibrium in self.equilibria[:10])
        return f"<p>{escape(str(self))}</p>{tables}"


def audit(
    game: Game,
    *,
    optimum: bool = False,
    time_limit: TimeLimit = 300,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Audit:
    """Find every equilibrium of a game whose costs are made of polynomials and their quotients.

    The search runs in `jobs` processes, or on the Dask cluster at the address `scheduler`; its
    result does not depend on which. The time limit in seconds, Ctrl-C and a crashed worker all end
    in "undecided", after up to two more seconds to check what was found. In the worst case the
    work is exponential in the number of steep edges of the largest independent part.

    With `optimum`, the least total cost is proved first, so an undecided audit may have it too.
    """
    require_game(game)
    pieces, campaign, evidence = None, Campaign(()), None
    deadline = Deadline.after(time_limit)
    phase = "" if deadline.passed else "splitting the game into its parts"

    def conclusion() -> Callable[[str], Audit]:
        points = [PartProof(proof.points) for proof in campaign.proofs]
        open_cases = campaign.open_cases if pieces else 1
        return partial(_undecided, game, pieces, points, open_cases, optimum, evidence, phase)

    def on_find() -> None:
        if all(proof.points for proof in campaign.proofs):
            interim(Audit, conclusion())

    try:
        with workers(deadline, jobs, scheduler) as pool:
            if progress:
                pool.heartbeat = lambda: progress(_progress(campaign, pool))
            pieces = replace(pool.call(split, game), game=game)
            campaign = Campaign(pieces.parts, on_find=on_find)
            if optimum:
                phase = "bounding the social optimum"
                evidence = find_evidence(pool, pieces)
                interim(Audit, conclusion())
            phase = SEARCHING
            campaign.run(pool)
            phase = "checking the proof"
            return _decided(pool, pieces, campaign, evidence)
    except UndecidedError as error:
        reason = str(error)
    except KeyboardInterrupt:
        reason = "the search was interrupted"
    return conclusion()(reason)


def product_of(result: Audit) -> Product | None:
    """Return the audit's equilibria part by part, for work that must not list them all."""
    return result._product


def phase_of(result: Audit) -> str:
    """Return what an undecided audit was doing when it stopped; nothing if it had not begun."""
    return result._phase


def far_end_of(result: Audit) -> tuple[int, Point] | None:
    """Return the part that has a segment of equilibria, and the end of it that is not listed."""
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


def _progress(campaign: Campaign, pool: Workers) -> Progress:
    stage = "checking the proof" if campaign.parts and not campaign.open_cases else pool.news
    return Progress(
        campaign.visited,
        campaign.open_cases,
        campaign.found,
        stage if isinstance(stage, str) else "",
    )


def _checked(
    pool: Workers, pieces: Split, proofs: list[PartProof], claim: str, evidence: Evidence | None
) -> tuple[str, Optimum | None]:
    text = pool.call(certificate_text, pieces, proofs, claim)
    return evidence.checked(pool, text) if evidence else (pool.check(text), None)


def _undecided(
    game: Game,
    pieces: Split | None,
    points: list[PartProof],
    open_cases: int,
    optimum: bool,
    evidence: Evidence | None,
    phase: str,
    reason: str,
) -> Audit:
    """Return what the checker accepts, in a little more time, of the equilibria that were found."""
    evidence = evidence or (no_evidence(reason) if optimum else None)
    found, figures = None, evidence.alone if evidence else None
    if pieces and all(proof.points for proof in points):
        with suppress(UndecidedError, KeyboardInterrupt), workers(GRACE_SECONDS) as pool:
            _, figures = _checked(pool, pieces, points, "partial", evidence)
            found = product_of_proofs(pieces, points)
    return Audit(game, "undecided", None, None, reason, open_cases, found, None, figures, phase)


def _decided(pool: Workers, pieces: Split, campaign: Campaign, evidence: Evidence | None) -> Audit:
    if campaign.segment is None:
        product = product_of_proofs(pieces, campaign.proofs)
        text, figures = _checked(pool, pieces, campaign.proofs, "complete", evidence)
        return Audit(pieces.game, "complete", product.count, text, None, 0, product, None, figures)
    part, segment = campaign.segment
    proofs = [PartProof(proof.points[:1]) for proof in campaign.proofs]
    proofs[part] = PartProof([segment.start], segment=segment.data)
    text, figures = _checked(pool, pieces, proofs, "infinite", evidence)
    return Audit(
        pieces.game,
        "infinite",
        None,
        text,
        None,
        0,
        product_of_proofs(pieces, proofs),
        (part, segment.end),
        figures,
    )


def _with(product: Product, part: int, point: Point) -> Equilibrium:
    """Return the first equilibrium, but for another point in the first copy of one part."""
    points = tuple((*own, point) if k == part else own for k, own in enumerate(product.points))
    first = next(slot for slot, (k, _) in enumerate(product.slots) if k == part)
    choice = [int(slot == first) for slot in range(len(product.slots))]
    return Product(product.split, points).equilibrium(choice)
