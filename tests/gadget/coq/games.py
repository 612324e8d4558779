"""Small games for the exporter's tests."""

import gzip
import json
from pathlib import Path

from asrg import Edge, Game, Player, audit, load_game
from certificates.core.checker import verify
from gadget.coq.layout import lay_out

ROOT = Path(__file__).parents[3]


def example(name):
    return load_game(ROOT / "examples" / f"{name}.json")


def shipped(name):
    return json.loads((ROOT / "certificates" / "shipped" / f"{name}.json").read_text())


def sample(name, folder=ROOT / "tests" / "certificates"):
    """A certificate that an earlier release wrote."""
    path = folder / "samples" / name
    return json.loads(
        gzip.decompress(path.read_bytes()) if name.endswith("gz") else path.read_text()
    )


def certificate(game):
    return json.loads(audit(game).certificate)


def layout_of(game, data=None):
    data = data or certificate(game)
    return lay_out(game, verify(data), data["cuts"])


def links(costs, demands, bound=None):
    edges = [Edge(f"e{k}", "s", "t", cost) for k, cost in enumerate(costs)]
    return Game(edges, [Player(f"p{k}", "s", "t", d) for k, d in enumerate(demands)], bound)


def steep():
    """A price too steep to be gentle, a player with one path across it, and an idle detour."""
    costs = {"st": "x^4", "su": "x + 9", "ut": "1", "uv": "x + 2", "vt": "x"}
    edges = [Edge(e, e[0], e[1], cost) for e, cost in costs.items()]
    players = [Player("wide", "s", "t", 2), Player("narrow", "v", "t", 1)]
    return Game(edges, [*players, Player("idle", "u", "t", 0)])
