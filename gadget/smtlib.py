"""The equilibrium conditions as an SMT-LIB script, for a second opinion from Z3 or cvc5."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_poly

from asrg.capacities.room import require_room
from asrg.costs.cost import Cost
from asrg.game import Game, Player, require_game, require_quotient_costs, require_single_trips
from asrg.network.legs import find_legs, reach
from asrg.numbers.rationals import to_fmpq

_HEADER = """\
; The equilibria of an atomic splittable routing game, written by asrg.
; f_i_e is player i's flow on edge e and x_e is their total, with cost c_e and slope d_e.
; Where a cost is a quotient, c_e and d_e are multiplied by q_e, its squared denominator.
; At a kink these hold from the left, and cr_e, dr_e and qr_e from the right.
; Players' own costs on edge e are numbered: c_e_1, c_e_2 and so on.
; p_i_v is player i's potential at node v. The flows of a model are an equilibrium, except
; that a model may add flow round a cycle on which the marginal costs are all zero.
(set-option :produce-models true)
(set-logic QF_NRA)"""


@dataclass(frozen=True)
class _Side:
    """The symbols of a cost and its slope on one side of a total, both multiplied by `scale`."""

    value: str
    slope: str
    scale: str | None = None

    def compared(self, rise: str, flow: str | None) -> str:
        """Return a rise of the potential and then the marginal cost, on one scale.

        A nonatomic player has no flow of its own to reckon with.
        """
        scaled = f"(* {self.scale} {rise})" if self.scale else rise
        marginal = f"(+ {self.value} (* {flow} {self.slope}))" if flow else self.value
        return f"{scaled} {marginal}"


@dataclass(frozen=True)
class _Price:
    """A cost on an edge, from both sides, and its capacity if flow can reach that."""

    left: _Side
    right: _Side
    capacity: Fraction | None


def smt2_symbols(game: Game) -> dict[str, dict[str, str]]:
    """Return the symbol that `to_smt2` gives each player's flow on each edge that it can use."""
    usable = _usable(game)
    return {
        player.id: {game.edges[e].id: f"f_{i}_{e}" for e in edges}
        for i, (player, edges) in enumerate(zip(game.players, usable, strict=True))
    }


def to_smt2(game: Game) -> str:
    """Return the KKT conditions in the logic QF_NRA, ending in (check-sat) and (get-model).

    Nothing is simplified. The game's names appear in comments only, escaped to printable ASCII.
    Raises InputError unless each piece of each cost is a polynomial or a quotient of two.
    """
    usable = _usable(game)
    require_quotient_costs(game, "the export")
    require_room(game)
    lines = [_HEADER]
    flows: dict[int, list[str]] = defaultdict(list)
    for i, (player, edges) in enumerate(zip(game.players, usable, strict=True)):
        for e in edges:
            flows[e].append(f"f_{i}_{e}")
            names = f"player {player.id!a}, edge {game.edges[e].id!a}"
            lines.append(f"(declare-const f_{i}_{e} Real) ; {names}")
    most = reach(game.edges, game.players, game.zones)
    prices: dict[tuple[int, Cost], _Price] = {}
    for e in sorted(flows):
        edge = game.edges[e]
        lines += [f"; edge {edge.id!a}", f"(define-fun x_{e} () Real {_applied('+', flows[e])})"]
        for k, cost in enumerate(dict.fromkeys([edge.cost, *edge.costs.values()])):
            prices[e, cost], definitions = _price(cost, e, f"{e}_{k}" if k else f"{e}", most[e])
            lines += definitions
    for i, (player, edges) in enumerate(zip(game.players, usable, strict=True)):
        own = {e: prices[e, game.edges[e].cost_for(player.id)] for e in edges}
        lines += _conditions(game, i, player, own)
    return "\n".join([*lines, "(check-sat)", "(get-model)", ""])


def _usable(game: Game) -> list[list[int]]:
    require_game(game)
    require_single_trips(game, "the export")
    return [
        sorted(e for leg in legs for e in leg.edges) if legs and player.demand else []
        for player, legs in zip(
            game.players, find_legs(game.edges, game.players, game.zones), strict=True
        )
    ]


def _conditions(game: Game, i: int, player: Player, edges: Mapping[int, _Price]) -> Iterator[str]:
    if not edges:
        return
    leaving: dict[str, list[str]] = defaultdict(list, {player.source: []})
    entering: dict[str, list[str]] = defaultdict(list)
    entering[player.source].append(_number(to_fmpq(player.demand)))
    for e in edges:
        leaving[game.edges[e].source].append(f"f_{i}_{e}")
        entering[game.edges[e].target].append(f"f_{i}_{e}")
    potential = {node: f"p_{i}_{v}" for v, node in enumerate([*leaving, player.target])}
    yield f"; player {player.id!a}"
    for node, symbol in potential.items():
        yield f"(declare-const {symbol} Real) ; node {node!a}"
    yield f"(assert (= {potential[player.source]} 0.0))"
    for node, out in leaving.items():
        yield f"(assert (= {_applied('+', out)} {_applied('+', entering[node])}))"
    for e, price in edges.items():
        flow, edge = f"f_{i}_{e}", game.edges[e]
        rise = f"(- {potential[edge.target]} {potential[edge.source]})"
        rise = f"(- {rise} {_number(to_fmpq(edge.toll))})" if edge.toll else rise
        own = None if player.nonatomic else flow
        left, right = price.left.compared(rise, own), price.right.compared(rise, own)
        tight = "=" if left == right else ">="
        claims = [f"(<= {right})", f"(or (= {flow} 0.0) ({tight} {left}))"]
        if price.capacity is not None:  # An edge that others have filled is closed to the player.
            room = f"(< x_{e} {_number(to_fmpq(price.capacity))})"
            claims = [f"(or (= {flow} 0.0) {room})", *(f"(=> {room} {each})" for each in claims)]
        yield f"(assert (<= 0.0 {flow} {_number(to_fmpq(player.demand))}))"
        yield from (f"(assert {claim})" for claim in claims)


def _price(cost: Cost, e: int, name: str, most: Fraction) -> tuple[_Price, list[str]]:
    """Define a cost for totals up to `most`. Beyond that, or its capacity, it means nothing."""
    x, capacity = f"x_{e}", cost.capacity
    end = most if capacity is None else min(most, capacity)
    ends = [to_fmpq(p.upto) for p in cost.pieces if p.upto is not None and p.upto < end]
    pieces = [quotient for quotient in cost.quotients[: len(ends) + 1] if quotient]
    values = [top * bottom for top, bottom in pieces]
    slopes = [top.derivative() * bottom - top * bottom.derivative() for top, bottom in pieces]
    scales = [bottom * bottom for _, bottom in pieces]
    has_kink = any(kink < end for kink in cost.kinks)
    has_denominator = any(scale != fmpq_poly([1]) for scale in scales)
    lines, sides = [], []
    for mark, test in [("", "<="), ("r", "<")][: 1 + has_kink]:
        terms = {f"c{mark}_{name}": values, f"d{mark}_{name}": slopes}
        terms |= {f"q{mark}_{name}": scales} if has_denominator else {}
        for symbol, own in terms.items():
            lines.append(f"(define-fun {symbol} () Real {_piecewise(own, ends, test, x)})")
        sides.append(_Side(*terms))
    return _Price(sides[0], sides[-1], capacity if capacity == end else None), lines


def _piecewise(pieces: Sequence[fmpq_poly], ends: Sequence[fmpq], test: str, x: str) -> str:
    *first, last = (_polynomial(piece, x) for piece in pieces)
    choices = (
        f"(ite ({test} {x} {_number(end)}) {own} " for end, own in zip(ends, first, strict=True)
    )
    return "".join(choices) + last + ")" * len(first)


def _polynomial(polynomial: fmpq_poly, x: str) -> str:
    terms = [
        _applied("*", [_number(c)] * (c != 1 or not degree) + [x] * degree)
        for degree, c in enumerate(polynomial.coeffs())
        if c
    ]
    return _applied("+", terms or ["0.0"])


def _applied(operator: str, terms: Sequence[str]) -> str:
    return terms[0] if len(terms) == 1 else f"({operator} {' '.join(terms)})"


def _number(value: fmpq) -> str:
    size = f"{abs(value.p)}.0" if value.q == 1 else f"(/ {abs(value.p)}.0 {value.q}.0)"
    return f"(- {size})" if value < 0 else size
