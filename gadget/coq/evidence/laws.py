"""The equations of a region, term for term as System.v writes them, each under its name."""

from __future__ import annotations

from flint import fmpq

from gadget.coq.evidence.names import Names
from gadget.coq.layout import Region
from gadget.kkt.conditions import ONE

Law = dict[tuple[int, ...], fmpq]
"""A polynomial that is zero: the coefficient of each product of variables."""


def conservation(region: Region) -> dict[int, Law]:
    """Return the linear equations in the flows and the loads."""
    names, part = Names(region), region.part
    laws: dict[int, Law] = {}
    for e, users in enumerate(part.users):
        laws[names.law_name("total", e)] = {(names.load(e),): ONE}
        laws[names.law_name("total", e)] |= {(names.flow(j, e),): -ONE for j in users}
        for i in sorted(set(range(region.player_count)) - {region.owners[j] for j in users}):
            laws[names.law_name("sign", i, e)] = {(names.players_flow(i, e),): ONE}
    for j, leg in enumerate(part.legs):
        for v in part.nodes(j):
            signs = {e: (part.ends[e][0] == v) - (part.ends[e][1] == v) for e in leg.edges}
            law: Law = {(names.flow(j, e),): fmpq(sign) for e, sign in signs.items() if sign}
            law[()] = leg.demand * ((leg.target == v) - (leg.source == v))
            laws[names.law_name("balance", j, v)] = {m: c for m, c in law.items() if c}
    return laws


def slacks(region: Region) -> dict[int, Law]:
    """Return the equations that tie each slack to the potentials and the marginal cost."""
    names, part = Names(region), region.part
    return {
        names.law_name("slack", j, e): {
            (names.potential(j, part.ends[e][0]),): ONE,
            (names.price(e),): ONE,
            (names.slope(e), names.flow(j, e)): ONE,
            (names.potential(j, part.ends[e][1]),): -ONE,
            (names.slack(j, e),): -ONE,
        }
        for j, e in part.pairs
    }
