"""All the equilibria of a game, with a checked proof that none is missing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from asrg.errors import InputError, UndecidedError
from asrg.game import Game, require_game, require_quotient_costs
from asrg.workers.deadline import Deadline, TimeLimit
from asrg.workers.pool import GRACE_SECONDS, Workers, workers
from asrg.workers.reporting import interim
from certificates import Optimum
from gadget.fleets.findings import Findings, approximate_flow, findings_of
from gadget.kkt.splitting import Split, split
from gadget.optimum.evidence import Evidence, find_evidence, no_evidence
from gadget.proofs.certificate import (
    PartProof,
    certificate_text,
    marked_unchecked,
    product_of_proofs,
    with_fields,
)
from gadget.search.results import SEARCHING, Audit, Progress
from gadget.search.scheduling import Campaign

if TYPE_CHECKING:
    from asrg.assignment.solution import NetworkSolution

# With more pairs of a player and an edge, a flow cannot be found in the grace after a time limit.
_MOST_PAIRS_FOR_A_LATE_FLOW = 15_000
_FIRST_CHECKED = (2, 8, 32)  # Equilibria of a part, which are checked in turn after a time limit.
_TIES = "ties among constant costs, or between selfish drivers, leave the count open"
_SPLITTING = "splitting the game into its parts"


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

    Fleets with several trips need no search if their costs are gentle, and are otherwise undecided.

    With `optimum`, the least total cost is proved first, so an undecided audit may have it too.
    """
    require_game(game)
    deadline, campaign = Deadline.after(time_limit), Campaign(())
    known = _Known(game, optimum, phase="" if deadline.passed else _SPLITTING)

    def conclusion() -> Callable[[str], Audit]:
        return partial(
            _undecided, known, campaign.points(), campaign.open_cases if known.pieces else 1
        )

    def on_find() -> None:
        if all(proof.points for proof in campaign.proofs):
            interim(Audit, conclusion())

    def on_written(certificate: str) -> None:
        known.unchecked = certificate
        interim(Audit, conclusion())

    def find_flow() -> None:
        phase, known.phase = known.phase, "finding a flow"
        with suppress(UndecidedError):
            known.flow = pool.call(approximate_flow, game, deadline.share(1 / 3))
            interim(Audit, conclusion())
        deadline.check()
        known.phase = phase

    try:
        with workers(deadline, jobs, scheduler) as pool:
            if progress:
                pool.heartbeat = lambda: progress(_progress(campaign, pool))
            if (eludes_search := _has_fleet(game) or _has_crowds(game)) or _is_large_road(game):
                pool.call(require_quotient_costs, game, "the audit")
                find_flow()
            if eludes_search and (result := _without_search(pool, known)):
                return result
            known.pieces = pieces = replace(pool.call(split, game), game=game)
            campaign = Campaign(pieces.parts, on_find=on_find)
            sizes = (len(part.pairs) for part in pieces.parts)
            if not known.flow and max(sizes, default=0) > _MOST_PAIRS_FOR_A_LATE_FLOW:
                find_flow()
            if optimum:
                known.phase = "bounding the social optimum"
                known.evidence = find_evidence(pool, pieces)
                interim(Audit, conclusion())
            known.phase = SEARCHING
            campaign.run(pool)
            known.phase = "checking the proof"
            result = _decided(pool, pieces, campaign, known.evidence, on_written)
            return _with_same_costs(pool, result) if result.status == "infinite" else result
    except UndecidedError as error:
        reason = str(error)
        if "checker rejected" in reason:
            known.unchecked = None
    except KeyboardInterrupt:
        reason = "the search was interrupted"
    return conclusion()(reason)


@dataclass
class _Known:
    """What an audit has so far, apart from its search, and the `phase` that it is in."""

    game: Game
    wants_optimum: bool
    phase: str
    flow: NetworkSolution | None = None
    pieces: Split | None = None
    evidence: Evidence | None = None
    unchecked: str | None = None


def _has_fleet(game: Game) -> bool:
    return any(len(player.trips) > 1 for player in game.declared_players)


def _has_crowds(game: Game) -> bool:
    """Tell whether several players are nonatomic. The search seldom ends if they can trade flow."""
    return sum(player.nonatomic for player in game.declared_players) > 1


def _is_large_road(game: Game) -> bool:
    """Tell whether even splitting may be slow: there are many players, and two-way streets."""
    if len(game.declared_players) * len(game.edges) <= _MOST_PAIRS_FOR_A_LATE_FLOW:
        return False
    ends = {(edge.source, edge.target) for edge in game.edges}
    return any((target, source) in ends for source, target in ends)


def _without_search(pool: Workers, known: _Known) -> Audit | None:
    """Return what gentle costs settle, or None if they are not gentle and the search may try."""
    game, known.phase = known.game, "settling the costs"
    found = pool.call(findings_of, game, known.wants_optimum, pool.deadline)
    if isinstance(found, str):
        if _has_fleet(game):
            raise UndecidedError(f"a player has several trips, which needs gentle costs ({found})")
        known.phase = _SPLITTING
        return None
    result = Audit(game, "undecided", None, found.certificate, _TIES, 0, None, None, found.optimum)
    result = replace(result, approximate=None if found.equilibria else known.flow, _findings=found)
    if found.claim == "complete":
        return replace(result, status="complete", count=1, reason=None)
    return replace(result, status="infinite", reason=None) if found.claim == "infinite" else result


def _with_same_costs(pool: Workers, result: Audit) -> Audit:
    """Add to a continuum that all equilibria cost the same, if gentle costs show it."""
    interim(Audit, partial(_unchanged, result))
    with suppress(UndecidedError, KeyboardInterrupt):
        found = pool.call(findings_of, result.game, False, pool.deadline)
        if isinstance(found, Findings):
            text = pool.check(pool.call(with_fields, result.certificate, {"gentle": found.proof}))
            figures = text.report.optimum or result.optimum
            return replace(result, certificate=text, optimum=figures, _findings=found)
    return result


def _unchanged(result: Audit, _reason: str) -> Audit:
    return result


def _progress(campaign: Campaign, pool: Workers) -> Progress:
    stage = "checking the proof" if campaign.parts and not campaign.open_cases else pool.news
    return Progress(
        campaign.visited,
        campaign.open_cases,
        campaign.found,
        stage if isinstance(stage, str) else "",
    )


def _checked(pool: Workers, text: str, evidence: Evidence | None) -> tuple[str, Optimum | None]:
    return evidence.checked(pool, text) if evidence else (pool.check(text), None)


def _undecided(known: _Known, points: list[PartProof], open_cases: int, reason: str) -> Audit:
    """Return what can be had in a little more time: the equilibria found, checked, and a flow."""
    game, pieces, flow = known.game, known.pieces, known.flow
    evidence = known.evidence or (no_evidence(reason) if known.wants_optimum else None)
    found, figures = None, evidence.alone if evidence else None
    with suppress(UndecidedError, KeyboardInterrupt), workers(GRACE_SECONDS, jobs=2) as pool:
        late = None if flow else pool.submit(approximate_flow, game, pool.deadline.share(1 / 2))
        if pieces and all(proof.points for proof in points):
            # A single job runs in place within a command, and need not wait for a new worker.
            with suppress(UndecidedError), workers(pool.deadline) as one:
                for some in _growing(points):
                    text = one.call(certificate_text, pieces, some, "partial")
                    figures = _checked(one, text, evidence)[1]
                    found = product_of_proofs(pieces, some)
        with suppress(InputError):  # The audit was cut short before it could refuse the game.
            flow = pool.result(late) if late else flow
    result = Audit(game, "undecided", None, None, reason, open_cases, found, None, figures)
    unchecked = known.unchecked and marked_unchecked(known.unchecked)
    return replace(result, _phase=known.phase, approximate=flow, unchecked_certificate=unchecked)


def _growing(points: list[PartProof]) -> Iterator[list[PartProof]]:
    """Yield ever more of each part's equilibria, so that a check that runs out of time has some."""
    most = max((len(proof.points) for proof in points), default=0)
    for count in (*(n for n in _FIRST_CHECKED if 2 * n < most), most):
        yield [PartProof(proof.points[:count]) for proof in points]


def _decided(
    pool: Workers,
    pieces: Split,
    campaign: Campaign,
    evidence: Evidence | None,
    on_written: Callable[[str], None],
) -> Audit:
    if campaign.continuum is None:
        product = product_of_proofs(pieces, campaign.proofs)
        on_written(text := pool.call(certificate_text, pieces, campaign.proofs, "complete"))
        text, figures = _checked(pool, text, evidence)
        return Audit(pieces.game, "complete", product.count, text, None, 0, product, None, figures)
    part, found = campaign.continuum
    proofs = [PartProof(proof.points[:1]) for proof in campaign.proofs]
    proofs[part] = PartProof([found.start], segment=found.segment)
    product = product_of_proofs(pieces, proofs)
    if curve := found.segment is None:  # Only a segment's proof covers its far end.
        proofs[part].points.append(found.end)
    on_written(text := pool.call(certificate_text, pieces, proofs, "infinite"))
    text, figures = _checked(pool, text, evidence)
    far_end = part, found.end
    return Audit(
        pieces.game, "infinite", None, text, None, 0, product, far_end, figures, curve=curve
    )
