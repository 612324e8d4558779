"""Two ways to show that a game with gentle costs has a whole segment of equilibria."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from certificates.core.model.games import Game
from certificates.core.proofs.cheapest import Graph
from certificates.core.proofs.regret import Regrets
from certificates.core.reading import fields, index, items, require, text


def require_twins(first: Regrets, second: Regrets, *, differ: bool) -> None:
    """Reject unless two different flows are equilibria. Then so is every flow between them."""
    accounts = (*first.accounts, *second.accounts)
    require(not any(account.regret for account in accounts), "a twin has some regret")
    require(differ, "the twins are the same flow")


def require_free_paths(game: Game, rising: Collection[str], data: Any) -> None:
    """Reject unless a trip has two paths of constant cost that are cheapest in the empty game."""
    name, listed = fields(data, "player", "edges")
    require(text(name) in game.players, "the player of the paths is unknown")
    player, labels, graph = game.players[name], list(game.edges), Graph(game)
    paths = [[labels[index(e, len(labels))] for e in items(path)] for path in items(listed, 2)]
    require(all(paths) and paths[0] != paths[1], "there are no two paths")
    source, target = game.edges[paths[0][0]].tail, game.edges[paths[0][-1]].head
    require(player.trips.get((source, target)), "the paths serve no trip")
    prices = [edge.charge(name).at(Fraction(0))[0] for edge in game.edges.values()]
    for path in paths:
        nodes = [source, *(game.edges[label].head for label in path)]
        require(
            nodes == [*(game.edges[label].tail for label in path), target]
            and len(set(nodes)) == len(nodes)
            and all(game.may_use(name, source, label) and label not in rising for label in path),
            "a path is not a simple one that the trip may take at a constant cost",
        )
        least = graph.distances(player, source, prices)[graph.node[target]]
        require(sum(prices[graph.position[e]] for e in path) == least, "a path is not the cheapest")
