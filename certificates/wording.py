"""The sentences that say what a certificate proves. Names are always quoted in full."""

from __future__ import annotations

from pathlib import Path

from certificates.core.checker import Proved
from certificates.core.model.games import Game
from certificates.core.model.parts import Part, flow_name
from certificates.core.model.product import Copy
from certificates.core.proofs.cases import Fact
from certificates.core.reading import written

SHIPPED = Path(__file__).with_name("shipped")


def statement(proved: Proved) -> str:
    """Return what the parts prove, in sentences that follow "Proved:"."""
    game = game_in_words(proved.game)
    if not all(part.equilibria for part in proved.parts):
        return f"{game} is well formed. No equilibrium is proved: it may have any number, or none."
    return f"{game} has {extent(proved)}"


def game_in_words(game: Game) -> str:
    """Return the subject of a statement."""
    players = _counted(len(game.players), "player", "players")
    return f"the game of {players} on {_counted(len(game.edges), 'edge', 'edges')}"


def assumptions(proved: Proved) -> tuple[str, ...]:
    """Return each assumption, in each copy of its part, written from its polynomial."""
    return tuple(
        f"{_in_names(fact, part.part, copy)}  [{label!r}]"
        for part in proved.parts
        for copy in part.copies
        for label, fact in part.assumptions
    )


def extent(proved: Proved) -> str:
    """Return which equilibria the game is proved to have, as the end of a sentence."""
    if proved.claim == "infinite":
        shape = "segment" if any(part.segment for part in proved.parts) else "curve"
        return f"infinitely many equilibria: a whole {shape} of them."
    if proved.count is None:
        return "the listed equilibria. It may have others."
    assumed = any(part.assumptions for part in proved.parts)
    among = " among the flows that meet the assumptions" if assumed else ""
    return f"exactly {_counted(proved.count, 'equilibrium', 'equilibria')}{among}."


def _in_names(fact: Fact, part: Part, copy: Copy) -> str:
    def flow(i: int, e: int) -> str:
        own = [f"flow({player!r}, {copy.edges[e]!r})" for player in copy.players[i]]
        return f"({' + '.join(own)})" if own[1:] else own[0]

    names = {flow_name(pair): flow(*pair) for pair in part.pairs}
    sides: tuple[list[str], list[str]] = ([], [])
    for monomial, c in fact.polynomial.items():
        factor = [] if abs(c) == 1 and monomial else [written(abs(c))]
        sides[c < 0].append("*".join([*factor, *(names[name] for name in monomial)]))
    return f" {fact.relation} ".join(" + ".join(side) or "0" for side in sides)


def _counted(count: int, one: str, many: str) -> str:
    return f"{written(count)} {one if count == 1 else many}"
