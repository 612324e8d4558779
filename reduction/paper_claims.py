"""The checkable claims of Bhaskar and Lolakapuri on their gadget, each decided exactly.

The numbers in this module are what the arXiv text prints. Every verdict is computed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from html import escape
from itertools import pairwise
from typing import Any

from asrg.equilibrium import Equilibrium
from asrg.errors import UndecidedError
from asrg.game import Game, Player
from asrg.numbers.rationals import fraction_text
from asrg.numbers.reals import Real, total
from asrg.workers.deadline import NEVER
from certificates import check
from gadget import builtin_game
from gadget.algebra.ideals import primitive, ring_of
from gadget.enumeration.state_systems import UNKNOWNS, state_systems
from gadget.enumeration.symmetry import symmetric_bridge
from gadget.equilibria.product import Product
from gadget.kkt.piecewise import curve_of
from gadget.kkt.splitting import split
from reduction.building.instance import compose
from reduction.building.template import template_of
from reduction.deciding.certifying import certificate_of
from reduction.deciding.procedure import from_all
from reduction.knowledge import Knowledge, all_equilibria, carried_over

_EDGES_OF_T = ("e1", "e2", "e3", "e4", "e5", "e6")
_TABLE_ROWS = {
    # For each group of edges, the flows of b and r in f, in g and in h.
    "e1 e5": "500 100  540 50  527.41 71.78",
    "e2 e4 e7 e8": "500 0  540 0  527.41 0",
    "e3": "0 100  0 50  0 71.78",
    "e6 e9 e10": "3763.5 2315.30  3683.5 2365.30  3708.69 2343.54",
}
_STATE_SUPPORTS = (("P1", "P2", "P4"), ("P3", "P4"))
_STATE_EQUATIONS = (  # The coefficients of x1 and y1, and the constant.
    (130599901, 43973935, -72722643290),
    (87947870, 157498509, -55366775250),
)
_STATE_SOLUTION = (540, 50)
_EMPTY_PATH_COST = "2684.93"

Named = Mapping[str, Equilibrium]


@dataclass(frozen=True)
class Claim:
    """A `statement` with a stable `id`, whether it `holds`, and the `evidence`."""

    id: str
    statement: str
    holds: bool
    evidence: str

    def __str__(self) -> str:
        verdict = "holds" if self.holds else "fails"
        return f"{self.id} {verdict}: {self.statement}\n  {self.evidence}"


@dataclass(frozen=True, repr=False)
class Claims:
    """The paper's claims in the order of its argument, and then that of the repair."""

    claims: tuple[Claim, ...]

    def __iter__(self) -> Iterator[Claim]:
        return iter(self.claims)

    def to_dict(self, *, digits: int = 30) -> dict[str, Any]:
        """Return the fields that `asrg claims --json` prints. Evidence is text: no `digits`."""
        return {"claims": [asdict(claim) for claim in self.claims]}

    def __str__(self) -> str:
        return "\n".join(map(str, self.claims))

    def __repr__(self) -> str:
        failing = [claim.id for claim in self.claims if not claim.holds]
        return f"<Claims: {len(self.claims) - len(failing)} hold; these fail: {', '.join(failing)}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{claim.id}</th><td>{escape(claim.statement)}</td>"
            f"<td>{'holds' if claim.holds else 'fails'}</td><td>{escape(claim.evidence)}</td></tr>"
            for claim in self.claims
        )
        return f"<table>{rows}</table>"


def claims() -> Claims:
    """Decide each checkable claim of the paper's hardness proof, and that of the repair.

    The equilibria come from the shipped certificates, which pass the checker in full first. Except
    where a claim is about the printed demand, r's demand is the exact one, 55552/23.
    """
    names = ("paper-T", "paper-T-printed", "paper-G", "repaired-G")
    return claims_of({name: all_equilibria(builtin_game(name)) for name in names})


def claims_of(proved: Mapping[str, Knowledge]) -> Claims:
    """Decide the claims from all the equilibria of the built-in games that they concern."""
    plain, printed, gadget = (
        proved[name].product for name in ("paper-T", "paper-T-printed", "paper-G")
    )
    return Claims(
        (
            _smooth_joins(plain.split.game, gadget.split.game),
            _symmetry(plain),
            _empty_path(plain.split.game),
            _count(plain, printed),
            _flow_table(_named(gadget)),
            _state_equations(plain.split.game),
            _printed_demand(plain, printed, gadget),
            _same_equilibria(plain, gadget),
            _equal_sums(gadget),
            _inequality(gadget),
            _reduction("reduction", "paper-G", proved["paper-G"]),
            _reduction("repaired-reduction", "repaired-G", proved["repaired-G"]),
        )
    )


def _named(product: Product) -> Named:
    """The paper's names go by b's flow on e1, which is least in f and greatest in g."""
    ordered = sorted(product.equilibria(), key=lambda equilibrium: equilibrium.flow("b", "e1"))
    if len(ordered) != 3:
        raise UndecidedError("f, g and h cannot be named, as there are not three equilibria")
    return {"f": ordered[0], "g": ordered[2], "h": ordered[1]}


def _shown(value: Real) -> str:
    if not value.is_rational:
        return f"≈{value.decimal(12)} (degree {len(value.minimal_polynomial()) - 1})"
    exact = value.to_fraction()
    return fraction_text(exact) + ("" if exact.denominator == 1 else f" (≈{value.decimal(12)})")


def _smooth_joins(*games: Game) -> Claim:
    gaps, joints = [], dict[str, None]()
    for edge in (edge for game in games for edge in game.edges):
        curve = curve_of(edge.id, edge.cost)
        for point, (left, right) in zip(curve.breakpoints, pairwise(curve.pieces), strict=True):
            gaps += [right[order](point) - left[order](point) for order in (0, 1)]
            joints[f"{edge.id} at {point}"] = None
    return Claim(
        "smooth-joins",
        "The cost pieces of T and G join in value and in slope.",
        not any(gaps),
        f"The greatest gap is {max(map(abs, gaps))}, over the joints of {', '.join(joints)}.",
    )


def _symmetry(plain: Product) -> Claim:
    flows = [(each, player) for each in plain.equilibria() for player in each.flows]
    gap = max(
        max(difference, -difference)
        for each, player in flows
        for one, other in (("e1", "e5"), ("e2", "e4"))
        for difference in [each.flow(player, one) - each.flow(player, other)]
    )
    least = min(each.flow(player, "e6") for each, player in flows)
    return Claim(
        "symmetry-lemma",
        "In each equilibrium of T, each player has equal flows on e1 and e5, equal flows on e2 and "
        "e4, and some flow on e6.",
        not gap and least > 0,
        f"Over all equilibria, found without the lemma, those flows differ by at most "
        f"{_shown(gap)}, and the least flow on e6 is {_shown(least)}.",
    )


def _empty_path(plain: Game) -> Claim:
    cost = sum(e.cost.value(Fraction(0)) for e in plain.edges if e.id in ("e1", "e3", "e5"))
    return Claim(
        "empty-path-cost",
        f"Without flow, the path P3 costs about {_EMPTY_PATH_COST}.",
        abs(cost - Fraction(_EMPTY_PATH_COST)) < Fraction(1, 100),
        f"It costs {_shown(Real() + cost)}.",
    )


def _count(*products: Product) -> Claim:
    holds, lines = True, []
    for product in products:
        listed = list(product.equilibria())
        holds &= sorted(each.rational is True for each in listed) == [False, True, True]
        demand = fraction_text(_player(product.split.game, "r").demand)
        flows = ", ".join(_shown(each.flow("b", "e1")) for each in listed)
        lines.append(f"With r's demand {demand} there are {len(listed)}; b has {flows} on e1.")
    statement = "T has exactly three equilibria: two rational and one irrational."
    return Claim("three-equilibria", statement, holds, " ".join(lines))


def _flow_table(named: Named) -> Claim:
    columns = [(name, player) for name in "fgh" for player in "br"]
    entries, wrong = 0, []
    for edges, row in _TABLE_ROWS.items():
        for edge in edges.split():
            for (name, player), printed in zip(columns, row.split(), strict=True):
                flow, entries = named[name].flow(player, edge), entries + 1
                if not -Fraction(1, 200) <= flow - Fraction(printed) <= Fraction(1, 200):
                    wrong.append(f"{player} on {edge} in {name} is {_shown(flow)}, not {printed}")
    return Claim(
        "flow-table",
        "The table of G's equilibrium flows is accurate to two decimals.",
        not wrong,
        "; ".join([f"{entries - len(wrong)} of {entries} entries are right", *wrong]) + ".",
    )


def _first_state(game: Game) -> list[Any]:
    """Return the equations of state (1,1) with the paper's supports, derived from the network."""
    return next(
        system.equations
        for system in state_systems(symmetric_bridge(split(game)))
        if system.pieces == (1, 1) and system.supports == _STATE_SUPPORTS
    )


def _printed_state() -> list[Any]:
    x1, x2, y1, y2 = ring_of(UNKNOWNS).gens()
    return [x1 - x2, y2, *(primitive(a * x1 + b * y1 + c) for a, b, c in _STATE_EQUATIONS)]


def _equations(polynomials: Sequence[Any]) -> str:
    return ", ".join(f"{polynomial} = 0" for polynomial in polynomials)


def _state_equations(plain: Game) -> Claim:
    derived, (x, y) = _first_state(plain), _STATE_SOLUTION
    residuals = [polynomial(x, x, y, 0) for polynomial in derived]
    return Claim(
        "state-1-1",
        f"State (1,1) has the printed equations, with the solution x1 = {x}, y1 = {y}.",
        derived == _printed_state() and not any(residuals),
        f"The network gives {_equations(derived)}. At that point the left sides are "
        f"{', '.join(map(str, residuals))}.",
    )


def _player(game: Game, name: str) -> Player:
    return next(player for player in game.players if player.id == name)


def _printed_demand(plain: Product, printed: Product, gadget: Product) -> Claim:
    rounded, exact = (_player(each.split.game, "r").demand for each in (printed, plain))
    derived, named, game = _first_state(printed.split.game), _named(printed), gadget.split.game
    gap = _sum_in_g(game, named["g"]) - _sum_in_g(game, named["f"])
    return Claim(
        "printed-demand",
        f"The printed equations and flows are those for r's printed demand {float(rounded)}.",
        derived == _printed_state(),
        f"With that demand state (1,1) has {_equations(derived[2:])}; g has "
        f"x1 = {_shown(named['g'].flow('b', 'e1'))}; and the sums of p's and q's costs at g and f "
        f"differ by {_shown(gap)}. The other claims take the demand {fraction_text(exact)}.",
    )


def _sum_in_g(gadget: Game, equilibrium: Equilibrium) -> Real:
    """Return what p and q would pay together on e7 and e9 with a rational flow of T."""
    costs, paid = {edge.id: edge.cost for edge in gadget.edges}, []
    for name, own, beside in ("p", "e7", "e4"), ("q", "e9", "e6"):
        demand = _player(gadget, name).demand
        load = total([demand, *(equilibrium.flow(player, beside) for player in "br")])
        paid.append(demand * costs[own].value(load.to_fraction()))
    return total(paid)


def _same_equilibria(plain: Product, gadget: Product) -> Claim:
    ours, theirs = (
        [[e.flow(j, edge) for j in "br" for edge in _EDGES_OF_T] for e in product.equilibria()]
        for product in (plain, gadget)
    )
    shared = sum(flows in theirs for flows in ours)
    return Claim(
        "same-equilibria",
        "G has the same equilibria as T.",
        shared == len(ours) == len(theirs),
        f"T has {len(ours)} and G has {len(theirs)}, each proved on its own; {shared} pairs have "
        "exactly equal flows of b and r on e1 to e6.",
    )


def _sums(gadget: Product) -> dict[str, tuple[Real, str]]:
    """Return for f, g and h what p and q pay together on e7 and e9, and that sum in words."""
    fixed = dict(zip((j.id for j in gadget.split.game.players), gadget.fixed_costs, strict=True))
    sums = {}
    for name, equilibrium in _named(gadget).items():
        p, q = (equilibrium.costs[player] - fixed[player] for player in "pq")
        sums[name] = p + q, f"At {name}, {p!r} + {q!r} = {_shown(p + q)}."
    return sums


def _equal_sums(gadget: Product) -> Claim:
    (at_f, first), (at_g, second) = map(_sums(gadget).__getitem__, "fg")
    statement = "p on e7 and q on e9 together pay the same at f as at g."
    return Claim("equal-sums", statement, at_f == at_g, f"{first} {second}")


def _inequality(gadget: Product) -> Claim:
    (at_f, first), (at_h, second) = map(_sums(gadget).__getitem__, "fh")
    return Claim(
        "inequality-at-h",
        "p on e7 and q on e9 together pay more at h than at f.",
        at_h > at_f,
        f"{first} {second} The sum at h less that at f is {_shown(at_h - at_f)}.",
    )


def _reduction(name: str, gadget_name: str, gadget: Knowledge) -> Claim:
    template = template_of(gadget.product)
    fitness = template.fitness
    costs = ", ".join(f"{own} {pair!r}" for own, pair in fitness.costs.items())
    claim = Claim(
        name,
        f"Built from {gadget_name}, H has an equilibrium within its bound if and only if a subset "
        "has the target as its sum.",
        True,
        f"The costs of p and q are {costs}. The gadget is {fitness}.",
    )
    if fitness.fit:
        return claim
    if wrong := fitness.counterexample:
        built = compose(template, wrong.weights, wrong.target)
        decision, argument = from_all(carried_over(gadget, built.game), built.bound, NEVER)
        report = argument and check(certificate_of(argument), listed=0)
        if decision.witness and report and report.solvable is False:
            paid = " and ".join(f"{j} pays {decision.witness.costs[j]!r}" for j in fitness.players)
            evidence = f"{claim.evidence} In that H, the bound is {built.bound}; {paid}."
            return replace(claim, holds=False, evidence=evidence)
    raise UndecidedError(f"{gadget_name} is unfit, but no instance is known that it gets wrong")
