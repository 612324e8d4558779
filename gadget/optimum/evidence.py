"""A certificate's field "optimum", and the figures that the checker draws from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from asrg.errors import UndecidedError
from asrg.workers.pool import Workers
from certificates import Optimum
from gadget.kkt.splitting import Split
from gadget.proofs.certificate import PartProof, certificate_text, with_fields


@dataclass(frozen=True)
class Evidence:
    """The field's data, or None if there is none, and what it proves without any equilibrium."""

    data: list[list[dict[str, Any]]] | None
    alone: Optimum

    def checked(self, pool: Workers, certificate: str) -> tuple[str, Optimum]:
        """Return the certificate with the field added, and the figures, if the checker accepts."""
        if self.data is None:
            return pool.check(certificate), self.alone
        accepted = pool.check(pool.call(with_fields, certificate, {"optimum": self.data}))
        return accepted, accepted.report.optimum or self.alone


def no_evidence(reason: str) -> Evidence:
    """Return the evidence of a search for the optimum that has ended without any."""
    return Evidence(None, Optimum(reason=f"the social optimum is not known: {reason}"))


def find_evidence(pool: Workers, pieces: Split) -> Evidence:
    """Bound the least total cost of each copy of each part.

    After half the time that is left it makes do with the bounds that it has.
    """
    from gadget.optimum.entries import entries  # Most audits never need its modules.

    try:
        data = pool.call(entries, pieces, pool.deadline.share(1 / 2))
        bare = pool.call(certificate_text, pieces, [PartProof() for _ in pieces.parts], "partial")
        return Evidence(data, Evidence(data, Optimum()).checked(pool, bare)[1])
    except UndecidedError as error:
        return no_evidence(str(error))
