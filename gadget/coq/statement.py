"""Write Result.v: the game in readable numbers, and the theorems about it."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from asrg.game import Game
from asrg.messages import counted
from asrg.numbers.rationals import to_fmpq
from gadget.coq.layout import Layout
from gadget.coq.syntax import argument, listing, name_text, readable
from gadget.coq.tables import Table
from gadget.kkt.piecewise import Curve, Interval

_WIDTH = 100
_MOST_IN_A_PLANE = 8

_HEADER = """\
(** A routing game, and what Coq proves about it. The words are defined in library/Game.v.

    The other files are loaded but not imported, so they cannot change what a word means here. *)

From Coq Require Import QArith Reals List Lra.
From Asrg Require Import Game.
From Asrg Require Soundness Results.
Require Evidence.
Import ListNotations.
Open Scope R_scope."""


@dataclass(frozen=True)
class Theorem:
    """A theorem's name, what it says in words, and its text in Coq."""

    name: str
    words: str
    text: str


def result_text(layout: Layout, theorems: Sequence[Theorem]) -> str:
    """Return Result.v, which prints each theorem."""
    barred = [route.barred for route in layout.routes]
    game = game_text(layout.game, layout.nodes, layout.curves, barred)
    return file_text([_HEADER, game], theorems)


def file_text(opening: Sequence[str], theorems: Sequence[Theorem]) -> str:
    """Return a file with these first paragraphs, which proves the theorems and prints them."""
    printing = ["Set Printing Width 100.", *(f"Check {theorem.name}." for theorem in theorems)]
    return "\n\n".join([*opening, *(t.text for t in theorems), "\n".join(printing)]) + "\n"


def count_theorem(layout: Layout, tables: Sequence[Table]) -> Theorem:
    """Return the theorem that the tables describe all the equilibria."""
    words = f"the game has exactly {counted(len(tables), 'equilibrium', 'equilibria')}"
    text = f"""\
{_tables(layout, tables)}

(** {_sentence(words)}, and they lie within those bounds. *)
Theorem equilibria : exists fs : list profile,
  length fs = {len(tables)}%nat /\\ all_equilibria game fs /\\ Forall2 (fits game) fs tables.
Proof.
  refine (Soundness.count_sound game _ Evidence.parts tables _ Evidence.checked _).
  - Results.same_game.
  - vm_compute. reflexivity.
Qed."""
    return Theorem("equilibria", words, text)


def existence_theorem(layout: Layout, tables: Sequence[Table]) -> Theorem:
    """Return the theorem that the tables describe different equilibria, perhaps not all."""
    words = f"the game has at least {counted(len(tables), 'equilibrium', 'equilibria')}"
    text = f"""\
{_tables(layout, tables)}

(** {_sentence(words)}, within those bounds. *)
Theorem some_equilibria : exists fs : list profile,
  length fs = {len(tables)}%nat /\\ Forall (equilibrium game) fs /\\
  ForallOrdPairs (fun f f' => ~ same game f f') fs /\\ Forall2 (fits game) fs tables.
Proof.
  refine (Soundness.existence_sound game _ Evidence.parts tables _ Evidence.checked _).
  - Results.same_game.
  - vm_compute. reflexivity.
Qed."""
    return Theorem("some_equilibria", words, text)


def witness_theorem(layout: Layout, table: Table, bound: fmpq) -> Theorem:
    """Return the theorem that at the table's equilibrium nobody pays more than the bound."""
    words = f"there is an equilibrium in which nobody pays more than {readable(bound)}"
    text = f"""\
(** For each player: its cost, and its flow on each edge that it uses. *)
Definition table : list row :=
  {_table(layout, table)}%Q.

(** {_sentence(words)}. *)
Theorem within_bound : exists f : profile,
  equilibrium game f /\\ fits game f table /\\
  forall i, In i (player_numbers game) -> cost game f i <= {readable(bound)}.
Proof.
  {_as_rational(bound)}
  refine (Soundness.witness_sound game _ _ Evidence.choice table _ _ Evidence.checked _).
  - Results.same_game.
  - vm_compute. reflexivity.
Qed."""
    return Theorem("within_bound", words, text)


def refusal_theorem(bound: fmpq) -> Theorem:
    """Return the corollary of the count that no equilibrium keeps to the bound."""
    words = f"in every equilibrium somebody pays more than {readable(bound)}"
    text = f"""\
(** {_sentence(words)}. *)
Theorem beyond_bound : forall f, equilibrium game f ->
  exists i, In i (player_numbers game) /\\ {readable(bound)} < cost game f i.
Proof.
  {_as_rational(bound)}
  destruct equilibria as (fs & _ & All & Fits).
  apply (Results.refusal_sound game fs tables _ All Fits). vm_compute. reflexivity.
Qed."""
    return Theorem("beyond_bound", words, text)


def line_theorem(layout: Layout, tables: Sequence[Table]) -> Theorem | None:
    """Return the corollary that places a gadget's equilibria in the plane of two players' costs.

    The two must be the only players with one path each. The line joins the equilibrium that is
    cheapest for the first to the one that is cheapest for the second, and no other may touch it.
    """
    choosing = {i for _, copy in layout.copies for team in copy.teams for i in team}
    players = sorted({i for crossing in layout.forced for i in crossing} - choosing)
    if len(players) != 2 or not 3 <= len(tables) <= _MOST_IN_A_PLANE:
        return None
    costs = [[table[i].pays for i in players] for table in tables]
    first, second = (min(range(len(costs)), key=lambda k: costs[k][side]) for side in (0, 1))
    sides = {k: _side(costs[first], costs[second], own) for k, own in enumerate(costs)}
    del sides[first]
    if first == second or sides.pop(second) or not all(sides.values()):
        return None
    p, q = (name_text(layout.game.players[i].id) for i in players)
    places = " and ".join(f"equilibrium {k + 1} is strictly {side}" for k, side in sides.items())
    words = f"in the plane of the costs of {p} and {q}, {places} the line through "
    words += f"{min(first, second) + 1} and {max(first, second) + 1}"
    points = [f"f{k + 1}" for k in range(len(tables))]
    claims = [
        _range_claim(f"{pays} {f}", bounds)
        for f, own in zip(points, costs, strict=True)
        for pays, bounds in zip("pq", own, strict=True)
    ]
    line = f"line {points[first]} {points[second]}"
    signs = {"above": ">", "below": "<"}
    claims += [f"q {points[k]} {signs[str(s)]} {line} (p {points[k]})" for k, s in sides.items()]
    body = " /\\\n  ".join(claims)
    text = f"""\
(** What the players {p} and {q} pay, and the line through their costs at f and g. *)
Definition p f := cost game f {players[0]}.
Definition q f := cost game f {players[1]}.
Definition line f g x := q f + (q g - q f) / (p g - p f) * (x - p f).

{_comment(_sentence(words) + ".")}
Theorem cost_plane : exists {" ".join(points)},
  all_equilibria game {listing(points)} /\\
  {body}.
Proof.
  destruct equilibria as (fs & _ & All & Fits). unfold line, p, q.
  Results.read_costs Fits {players[0]}%nat {players[1]}%nat.
Qed."""
    return Theorem("cost_plane", words, text)


def _side(f: Sequence[Interval], g: Sequence[Interval], h: Sequence[Interval]) -> str | None:
    """Return where h lies, if f and g are exact and trade one cost for the other."""
    (fp, fq), (gp, gq) = ((own[0][0], own[1][0]) for own in (f, g))
    if any(low != high for low, high in (*f, *g)) or not (fp < gp and gq < fq):
        return None
    least, most = (h[1][end] - fq - (gq - fq) / (gp - fp) * (h[0][end] - fp) for end in (0, 1))
    return "above" if least > 0 else "below" if most < 0 else None


def _range_claim(subject: str, bounds: Interval) -> str:
    low, high = map(readable, bounds)
    return f"{subject} = {low}" if low == high else f"{low} <= {subject} <= {high}"


def _as_rational(bound: fmpq) -> str:
    rational = f"Q2R ({bound.p} # {bound.q})"
    return (
        f"pattern ({readable(bound)}). apply (eq_ind ({rational})); [| Results.same_number; lra]."
    )


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]


def _comment(words: str) -> str:
    return textwrap.fill(f"(** {words}", _WIDTH - 3, subsequent_indent="    ") + " *)"


def game_text(
    game: Game, nodes: Mapping[str, int], curves: Sequence[Curve], barred: Sequence[Sequence[int]]
) -> str:
    """Return the definition of a game, given each edge's curve and each player's barred edges."""
    edges = (
        f"(* {e}: {name_text(edge.id)} *) Edge {nodes[edge.source]} {nodes[edge.target]} "
        f"(fun x =>{_price(curves[e])})"
        for e, edge in enumerate(game.edges)
    )
    players = (
        f"(* {i}: {name_text(p.id)} *) Player {nodes[p.source]} {nodes[p.target]} "
        f"{argument(readable(to_fmpq(p.demand)))} {listing(own)}" + "%nat" * bool(own)
        for i, (p, own) in enumerate(zip(game.players, barred, strict=True))
    )
    named = ", ".join(f"{v}: {name_text(node)}" for node, v in nodes.items())
    lists = (listing(items, "\n   ") for items in (edges, players))
    return "{}\nDefinition game : game := Game\n  {}\n  {}.".format(
        _comment(f"Nodes {named}."), *lists
    )


def _price(curve: Curve) -> str:
    *pieces, last = map(_polynomial, curve.coefficients)
    tests = (
        f"\n     if Rle_dec x {argument(readable(point))} then {piece} else"
        for point, piece in zip(curve.breakpoints, pieces, strict=True)
    )
    return "".join(tests) + ("\n     " if pieces else " ") + last


def _polynomial(coefficients: Sequence[fmpq]) -> str:
    def terms() -> Iterator[str]:
        for power, c in reversed(list(enumerate(coefficients))):
            factors = [readable(abs(c))] * (abs(c) != 1 or not power)
            factors += [f"x ^ {power}" if power > 1 else "x"] * bool(power)
            yield f"{'-' if c < 0 else '+'} {' * '.join(factors)} " if c else ""

    return "".join(terms()).removeprefix("+ ").rstrip() or "0"


def _tables(layout: Layout, tables: Sequence[Table]) -> str:
    listed = (f"(* equilibrium {k} *)\n  {_table(layout, t)}" for k, t in enumerate(tables, 1))
    body = listing(listed, "\n  ")
    return f"""\
(** For each equilibrium and each player: its cost, and its flow on each edge that it uses. *)
Definition tables : list (list row) :=
 {body}%Q."""


def _table(layout: Layout, table: Table) -> str:
    def rows() -> Iterator[str]:
        for player, row in zip(layout.game.players, table, strict=True):
            used = (f"on_edge {e} ({_range(own)})" for e, own in enumerate(row.sends) if own[1])
            yield f"(* {name_text(player.id)} *) Row ({_range(row.pays)})\n" + _filled(used)

    return listing(rows(), "\n   ")


def _filled(items: Iterable[str]) -> str:
    """Return the list in lines that break only between its items."""
    text = listing(item.replace(" ", "~") for item in items)
    lines = textwrap.wrap(text, _WIDTH - 6, break_long_words=False, break_on_hyphens=False)
    return "     " + "\n      ".join(lines).replace("~", " ")


def _range(bounds: Interval) -> str:
    low, high = (argument(readable(end)) for end in bounds)
    return f"exactly {low}" if low == high else f"between {low} {high}"
