"""Write Evidence.v: the game as data, its parts, their solutions and their proofs."""

from __future__ import annotations

from collections.abc import Sequence

from gadget.coq.evidence import hints, names
from gadget.coq.evidence.rules.trees import Tree, translate
from gadget.coq.evidence.solutions import KKTPoint
from gadget.coq.layout import Layout, PlacedPart, Placement
from gadget.coq.syntax import listing, nested, number, numbers
from gadget.kkt.conditions import Step
from gadget.kkt.piecewise import Curve

_HEADER = """\
(** Data for the checker in the library. There is no need to read it: if it is wrong, the test at
    the end fails. *)

From Coq Require Import ZArith List Uint63.
From Bignums Require Import BigQ.
From Asrg Require Import Legs Curves Signs Facts Cases Part Laws Exact Enclosed Points.
From Asrg Require Import Ranges Covers Gap Replies Monotone Box Roots Proofs.
From Asrg Require Import Network Placements Soundness.
Import ListNotations.
Local Open Scope bigQ_scope.
Local Open Scope list_scope."""


def list_evidence(
    layout: Layout, known: Sequence[Sequence[KKTPoint]], proofs: Sequence[Sequence[Step]] | None
) -> str:
    """Return Evidence.v for `count_sound`, given each part's solutions and its certified steps.

    Without steps, it is for `existence_sound`.
    """
    blocks, solved = [], []
    for k, (placed, own) in enumerate(zip(layout.parts, known, strict=True)):
        points = [f"point{k}_{place}" for place in range(len(own))]
        blocks += [f"Definition {n} := {s.text}." for n, s in zip(points, own, strict=True)]
        tree = translate(placed, own, proofs[k], f"part{k}_") if proofs else Tree("(Empty Nil)")
        blocks += tree.definitions
        proof = f"PartProof {listing(points)} {listing(tree.forms)} {tree.root}"
        solved.append(f"Solved part{k} ({proof})\n   {listing(map(_placement, placed.copies))}")
    blocks.append("Definition parts : list solved_part :=\n  {}.".format(listing(solved, "\n  ")))
    return _file(layout, blocks, f"{'found' if proofs is None else 'solved'} network parts")


def witness_evidence(layout: Layout, choice: Sequence[KKTPoint]) -> str:
    """Return Evidence.v for `witness_sound`, given a solution for each copy."""
    copies = (f"(part{k}, {_placement(c)})" for k, p in enumerate(layout.parts) for c in p.copies)
    blocks = [
        "Definition copies : list (part * placement) :=\n  {}.".format(listing(copies, "\n   ")),
        "Definition choice : list point := {}.".format(listing((s.text for s in choice), "\n  ")),
    ]
    return _file(layout, blocks, "witnessed network copies choice")


def _file(layout: Layout, blocks: list[str], test: str) -> str:
    parts = (f"Definition part{k} := {_part(placed)}." for k, placed in enumerate(layout.parts))
    lemma = f"Lemma checked : {test} = true.\nProof. vm_cast_no_check (eq_refl true). Qed.\n"
    body = "\n\n".join([*blocks, lemma])
    return "\n\n".join([_HEADER, _network(layout), *parts, names.definitions(body), body])


def _network(layout: Layout) -> str:
    game, nodes = layout.game, layout.nodes
    homes = {
        edge: f"(Some ({k}, {e})%nat)"
        for k, (_, copy) in enumerate(layout.copies)
        for e, edge in enumerate(copy.edges)
    }
    arcs = (
        f"Arc {nodes[edge.source]} {nodes[edge.target]} {_curve(layout.curves[e])} {homes.get(e)}"
        for e, edge in enumerate(game.edges)
    )
    senders = (
        f"Sender {nodes[p.source]} {nodes[p.target]} {number(p.demand)} "
        f"{listing(r.barred)}%nat (Route {listing(r.heights)}%Z {listing(r.cuts)}%nat)"
        for p, r in zip(game.players, layout.routes, strict=True)
    )
    fields = listing(arcs, "\n   "), listing(senders, "\n   "), hints.convexity(layout.curves)
    return "Definition network := Network\n  {}\n  {}\n  {}.".format(*fields)


def _part(placed: PlacedPart) -> str:
    part, edges = placed.part, range(len(placed.part.ends))
    links = ("Link {} {} {}".format(*part.ends[e], _curve(part.costs[e])) for e in edges)
    legs = (
        f"Passage {leg.source} {leg.target} {number(leg.demand)} {number(leg.nu)} "
        + listing(str(e in leg.edges).lower() for e in edges)
        for leg in part.legs
    )
    fields = listing(links, "\n   "), listing(legs, "\n   "), hints.convexity(part.costs)
    return "Part {}%nat\n  {}\n  {}\n  {}".format(listing(placed.ranks), *fields)


def _placement(copy: Placement) -> str:
    places, teams = f"{listing(copy.edges)}%nat {listing(copy.nodes)}%nat", map(listing, copy.teams)
    return f"Placement {places} {number(copy.factor)} {listing(teams)}%nat"


def _curve(curve: Curve) -> str:
    *pieces, last = (listing(numbers(own)) for own in curve.coefficients)
    heads = (f"Upto {number(b)} {own}" for b, own in zip(curve.breakpoints, pieces, strict=True))
    return nested(heads, f"(Last {last})")
