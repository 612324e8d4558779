"""Recognise a game of the shape of T, and test the hypotheses of the paper's symmetry lemma.

The shape is a bridge s→u, s→v, u→v, u→t, v→t beside a link s→t, shared by two players. Any of the
six may be a chain of edges, and other players may cross them if they have no choice.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise, permutations

from flint import fmpq, fmpq_poly

from asrg.errors import InputError
from asrg.game import Game, require_common_smooth_costs
from asrg.messages import quoted
from asrg.scope import way_round
from gadget.kkt.parts import Part
from gadget.kkt.piecewise import ZERO, Curve
from gadget.kkt.splitting import Split

_ADVICE = "; `asrg audit` needs no lemma"
_LINKS = ("su", "sv", "uv", "ut", "vt", "st")
Chain = tuple[int, ...]


@dataclass(frozen=True)
class Bridge:
    """The part's edges in each of the six chains, keyed by their ends, such as "su"."""

    split: Split
    chains: dict[str, Chain]

    @property
    def part(self) -> Part:
        """The game's only part."""
        return self.split.parts[0]

    @property
    def classes(self) -> list[Chain]:
        """The sets of edges that carry equal flows by the lemma: outer, direct, side, cross."""
        own = self.chains
        return [own["su"] + own["vt"], own["st"], own["sv"] + own["ut"], own["uv"]]

    def marks(self, edges: Chain) -> list[fmpq]:
        """Return 0, the breakpoints of the edges, and the two players' total demand."""
        points = {point for e in edges for point in self.part.costs[e].breakpoints}
        return [ZERO, *sorted(points), self.part.reach[0]]

    def edge_name(self, edge: int) -> str:
        """Return the game's name for an edge of the part."""
        return self.split.game.edges[self.split.copies[0][0].edges[edge]].id

    def player_name(self, leg: int) -> str:
        """Return the game's name for one of the two players."""
        return self.split.game.players[self.split.copies[0][0].players[leg][0]].id


def symmetric_bridge(split: Split) -> Bridge:
    """Return the game's bridge. Raises InputError unless the lemma provably holds for it.

    The lemma: at an equilibrium each player has equal flows on s→u and v→t, and on s→v and u→t,
    and uses s→t. docs/states.md proves it from the hypotheses tested here.
    """
    _require_the_papers_model(split.game)
    bridge = Bridge(split, _chains(split))
    part, reach = bridge.part, bridge.part.reach[0]

    def name(link: str) -> str:
        return " + ".join(repr(bridge.edge_name(e)) for e in bridge.chains[link])

    def cost(link: str, marks: list[fmpq]) -> Curve:
        pieces = (
            sum(
                (
                    c.pieces[c.piece_at(high)][0]
                    for c in (part.costs[e] for e in bridge.chains[link])
                ),
                fmpq_poly(),
            )
            for _, high in pairwise(marks)
        )
        return Curve(tuple(marks[1:-1]), tuple(tuple(piece.coeffs()) for piece in pieces))

    marks = bridge.marks(tuple(range(len(part.ends))))
    costs = {link: cost(link, marks) for link in _LINKS}
    for first, second in (("su", "vt"), ("sv", "ut")):
        if costs[first] != costs[second]:
            raise InputError(
                f"the symmetry lemma does not hold: {name(first)} and {name(second)} "
                f"have different costs{_ADVICE}"
            )
    if costs["su"].flat_end(reach) and costs["sv"].flat_end(reach):
        raise InputError(
            f"the symmetry lemma needs {name('su')} or {name('sv')} to rise from 0{_ADVICE}"
        )
    for i, leg in enumerate(part.legs):
        value, slope = costs["su"].at(leg.demand / 2)
        outer = value + leg.demand / 2 * slope
        least = outer + min(costs["ut"].at(ZERO)[0], costs["uv"].at(ZERO)[0] + outer)
        if costs["st"].at(reach - leg.demand)[0] >= least:
            raise InputError(
                f"the symmetry lemma cannot be shown: player {bridge.player_name(i)!r} "
                f"might not use {name('st')}{_ADVICE}"
            )
    return bridge


def _require_the_papers_model(game: Game) -> None:
    try:
        require_common_smooth_costs(game, "the table of states")
        if edge := next((edge for edge in game.edges if not edge.cost.is_polynomial), None):
            raise InputError(f"edge {quoted(edge.id)}: the table of states takes polynomials only")
    except InputError as error:
        raise InputError(f"{error}; {way_round(game)}") from None


def _chains(split: Split) -> dict[str, Chain]:
    legs = split.parts[0].legs if [len(own) for own in split.copies] == [1] else ()
    if len(legs) == 2 and len({(leg.source, leg.target, leg.edges) for leg in legs}) == 1:
        part, (s, t) = split.parts[0], (legs[0].source, legs[0].target)
        degrees = Counter(node for e in legs[0].edges for node in part.ends[e])
        forks = [v for v, degree in degrees.items() if v not in (s, t) and degree != 2]
        leaving = {part.ends[e][0]: e for e in legs[0].edges}
        found = []
        for chain in ([e] for e in legs[0].edges if part.ends[e][0] in (s, *forks)):
            while (node := part.ends[chain[-1]][1]) != t and node not in forks:
                chain.append(leaving[node])
            found.append((part.ends[chain[0]][0], node, tuple(chain)))
        for u, v in permutations(forks) if len(forks) == 2 and len(found) == 6 else ():
            letter = {s: "s", u: "u", v: "v", t: "t"}
            chains = {letter[tail] + letter[head]: chain for tail, head, chain in found}
            if chains.keys() == set(_LINKS):
                return chains
    raise InputError(
        "the states need a game of the shape of paper-T: just two players with a choice, both "
        f"crossing a bridge of five edges or a link beside it{_ADVICE}"
    )
