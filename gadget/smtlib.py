"""The equilibrium conditions as an SMT-LIB script, for a second opinion from Z3 or cvc5."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_poly

from asrg.game import Game, Player, require_common_smooth_costs, require_game
from asrg.legs import find_legs
from asrg.numbers.rationals import to_fmpq
from gadget.kkt.piecewise import Curve, curve_of

_HEADER = """\
; The equilibria of an atomic splittable routing game, written by asrg.
; f_i_e is player i's flow on edge e and x_e is their total, with cost c_e and slope d_e.
; p_i_v is player i's potential at node v. The flows of a model are an equilibrium, except
; that a model may add flow round a cycle on which the marginal costs are all zero.
(set-option :produce-models true)
(set-logic QF_NRA)"""


def smt2_symbols(game: Game) -> dict[str, dict[str, str]]:
    """Return the symbol that `to_smt2` gives each player's flow on each edge that it can use."""
    require_game(game)
    require_common_smooth_costs(game, "the export")
    usable = _usable(game)
    return {
        player.id: {game.edges[e].id: f"f_{i}_{e}" for e in edges}
        for i, (player, edges) in enumerate(zip(game.players, usable, strict=True))
    }


def to_smt2(game: Game) -> str:
    """Return the KKT conditions in the logic QF_NRA, ending in (check-sat) and (get-model).

    Nothing is simplified. The game's names appear in comments only, escaped to printable ASCII.
    Raises InputError unless the costs are piecewise polynomial.
    """
    usable = _usable(game)
    lines = [_HEADER]
    flows: dict[int, list[str]] = defaultdict(list)
    for i, (player, edges) in enumerate(zip(game.players, usable, strict=True)):
        for e in edges:
            flows[e].append(f"f_{i}_{e}")
            names = f"player {player.id!a}, edge {game.edges[e].id!a}"
            lines.append(f"(declare-const f_{i}_{e} Real) ; {names}")
    for e in sorted(flows):
        curve = curve_of(game.edges[e].id, game.edges[e].cost)
        lines += [
            f"; edge {game.edges[e].id!a}",
            f"(define-fun x_{e} () Real {_applied('+', flows[e])})",
            f"(define-fun c_{e} () Real {_piecewise(curve, 0, f'x_{e}')})",
            f"(define-fun d_{e} () Real {_piecewise(curve, 1, f'x_{e}')})",
        ]
    for i, (player, edges) in enumerate(zip(game.players, usable, strict=True)):
        lines += _conditions(game, i, player, edges)
    return "\n".join([*lines, "(check-sat)", "(get-model)", ""])


def _usable(game: Game) -> list[list[int]]:
    require_game(game)
    return [
        sorted(e for leg in legs for e in leg.edges) if legs and player.demand else []
        for player, legs in zip(game.players, find_legs(game.edges, game.players), strict=True)
    ]


def _conditions(game: Game, i: int, player: Player, edges: Sequence[int]) -> Iterator[str]:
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
    for e in edges:
        flow, edge = f"f_{i}_{e}", game.edges[e]
        sides = f"{potential[edge.target]} (+ {potential[edge.source]} c_{e} (* {flow} d_{e}))"
        yield f"(assert (>= {flow} 0.0))"
        yield f"(assert (<= {sides}))"
        yield f"(assert (or (= {flow} 0.0) (= {sides})))"


def _piecewise(curve: Curve, order: int, x: str) -> str:
    *first, last = (_polynomial(piece[order], x) for piece in curve.pieces)
    tests = (
        f"(ite (<= {x} {_number(end)}) {piece} "
        for end, piece in zip(curve.breakpoints, first, strict=True)
    )
    return "".join(tests) + last + ")" * len(first)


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
