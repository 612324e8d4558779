"""Games and audits that several test files share."""

import json
from functools import cache
from pathlib import Path

import certificates
from asrg import Edge, Game, Player, load_game
from gadget import BUILTIN_GAMES, audit, builtin_game

EXAMPLES = Path(__file__).parents[2] / "examples"


def named(name):
    return builtin_game(name) if name in BUILTIN_GAMES else load_game(EXAMPLES / f"{name}.json")


@cache
def audited(name):
    return audit(named(name))


def network(arcs, costs, *demands):
    """Return a game from s to t; `arcs` is like "su ut st"."""
    edges = [
        Edge(f"e{k}", *arc, cost)
        for k, (arc, cost) in enumerate(zip(arcs.split(), costs, strict=True))
    ]
    return Game(edges, [Player(f"p{k}", "s", "t", demand) for k, demand in enumerate(demands)])


def links(costs, *demands):
    return network("st " * len(costs), costs, *demands)


def bridge(costs, *demands):
    return network("su sv uv ut vt", costs, *demands)


def t_with(demand):
    game = builtin_game("paper-T")
    return Game(game.edges, [game.players[0], Player("r", "s", "t", demand)])


def report_of(result):
    return certificates.check(json.loads(result.certificate))


def rules_of(result):
    parts = json.loads(result.certificate)["parts"]
    return {step["rule"] for part in parts for step in part.get("proof", ())}
