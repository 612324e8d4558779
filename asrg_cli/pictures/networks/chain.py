"""The game H at page size: its copies as boxes in series, and one copy in full."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from asrg.equilibrium import Equilibrium
from asrg.errors import InputError
from asrg.game import Game
from asrg.numbers.rationals import fraction_text
from asrg.numbers.reals import Real
from asrg_cli.numerals import is_visible, numeral, telling_digits
from asrg_cli.pictures.canvas import GREY, INK, PALE, TEXT_COLOURS, name
from asrg_cli.pictures.networks.labels import DIGITS, Line, cost_labels
from asrg_cli.pictures.networks.layout import layout
from asrg_cli.pictures.networks.panel import Arrow, draw_panel, marks, panel_size
from asrg_cli.pictures.networks.sheet import PAGE, sheet
from gadget.kkt.splitting import Copy, split
from reduction.building.gadget_graph import single_path_players
from reduction.deciding.read_back import weights_of
from reduction.shipped import models_for

_IN_A_ROW = 7
_MOST_ROWS = 4
_ROW_INCHES = 0.72


@dataclass(frozen=True)
class DrawnChain:
    """Scaled `copies` of one part with their `weights`, in the order in which p meets them.

    `paths` holds the indices of the edges of p and of q, who cross every copy.
    """

    game: Game
    copies: tuple[Copy, ...]
    weights: tuple[int, ...]
    paths: Mapping[str, frozenset[int]]

    def loads(self, equilibrium: Equilibrium, copy: Copy) -> list[Real]:
        """Return the total flow on each of a copy's edges."""
        return [equilibrium.edge_flows[self.game.edges[edge].id] for edge in copy.edges]


def chain_of(game: Game) -> DrawnChain | None:
    """Return the chain that the game is, if it has the form of H with at least two copies."""
    if game.bound is None:
        return None
    try:
        pieces = split(game, models=models_for(game))
        players = single_path_players(pieces)
    except InputError:
        return None
    if len(pieces.copies) != 1 or len(pieces.copies[0]) < 2:
        return None
    homes = {edge: k for k, copy in enumerate(pieces.copies[0]) for edge in copy.edges}
    paths = {game.players[j].id: [leg.edges[0] for leg in pieces.legs[j]] for j in players}
    first, second = (dict.fromkeys(homes[e] for e in own if e in homes) for own in paths.values())
    if not len(first) == len(second) == len(pieces.copies[0]):
        return None
    copies = tuple(pieces.copies[0][k] for k in first)
    weights = weights_of(pieces.parts[0], [copy.scale for copy in copies])
    return DrawnChain(game, copies, weights, {p: frozenset(own) for p, own in paths.items()})


def draw_chain(
    chain: DrawnChain,
    title: str,
    loads: Mapping[str, Sequence[Real]],
    states: Sequence[str],
    costs: bool,
) -> Figure:
    """Return the picture. `loads` has a copy's totals in each named equilibrium of the gadget.

    `states` names the equilibrium that each copy is in, if that is known; those in f are shaded.
    """
    game, copy = chain.game, chain.copies[0]
    edges = [game.edges[edge] for edge in copy.edges]
    local = [game.players[player] for group in copy.players for player in group]
    plan = layout(edges, [player.source for player in local])
    inline, notes = cost_labels(edges) if costs else ({}, [])
    digits = telling_digits(list(loads.values()), DIGITS)
    colours = dict(zip(chain.paths, TEXT_COLOURS, strict=False))
    panel = {}
    for k, edge in enumerate(edges):
        users = [player for player, path in chain.paths.items() if copy.edges[k] in path]
        colour = colours[users[0]] if users else GREY
        head = name(edge.id) + (f" ({', '.join(map(name, users))})" if users else "")
        flows = [(f"{key}: {numeral(own[k], digits)}", INK) for key, own in loads.items()]
        idle = bool(loads) and not any(is_visible(own[k]) for own in loads.values())
        lines = [(head, colour), *inline.get(edge.id, ()), *flows]
        panel[edge.id] = Arrow(lines, None if idle else 0.7 if users else 0.1, colour)
    rows = min(ceil(len(chain.copies) / _IN_A_ROW), _MOST_ROWS)
    heading = "Copy 1; in the others the costs are in proportion to the weight"
    cells = [[("", (PAGE[0], rows * _ROW_INCHES + 0.1))], [(heading, panel_size(plan, [panel]))]]
    figure, (boxes, inside) = sheet(
        title, cells, marks([panel]), _key(chain, loads, states) + notes
    )
    _draw_boxes(boxes, chain, states, rows)
    draw_panel(inside, plan, panel, {p.source for p in local}, {p.target for p in local})
    return figure


def _key(chain: DrawnChain, loads: Mapping[str, object], states: Sequence[str]) -> list[Line]:
    p, q = map(name, chain.paths)
    lines = [f"{p} and {q} cross every copy, on the edges that bear their names."]
    if loads:
        lines.append("The figures are the total flows in each named equilibrium of the copy.")
    if "f" in states:
        lines.append("The copies in f are shaded.")
    return [(line, INK) for line in lines]


def _draw_boxes(axes: Axes, chain: DrawnChain, states: Sequence[str], rows: int) -> None:
    words = [
        f"copy {k + 1}\nweight {name(fraction_text(weight), 5)}"
        + (f"\nin {states[k]}" if states else "")
        for k, weight in enumerate(chain.weights)
    ]
    room = rows * _IN_A_ROW
    if len(words) > room:
        words[room - 1 :] = [f"{len(words) - room + 1:,} more\ncopies"]
    across = min(len(words), _IN_A_ROW)
    margin = 0.85 + (_IN_A_ROW - across) / 2
    axes.set(xlim=(-margin, across - 1 + margin), ylim=(rows - 0.4, -0.5))
    axes.set_axis_off()
    for k, text in enumerate(words):
        y, x = divmod(k, _IN_A_ROW)
        shaded = text.startswith("copy") and bool(states) and states[k] == "f"
        fill = PALE if shaded else "white"
        box = FancyBboxPatch((x - 0.36, y - 0.32), 0.72, 0.64, "round,pad=0.04", fc=fill, ec=INK)
        axes.add_patch(box)
        axes.text(x, y, text, ha="center", va="center", size=7)
        for player, colour, side in zip(chain.paths, TEXT_COLOURS, (-0.15, 0.15), strict=False):
            style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
            ends = [(x - 0.6, x - 0.4)]
            if x == across - 1 or k == len(words) - 1:
                ends.append((x + 0.4, x + 0.6))
            for start, end in ends:
                axes.annotate("", (end, y + side), (start, y + side), arrowprops=style, size=7)
            if x == 0:
                axes.text(-0.65, y + side, name(player, 8), ha="right", va="center", color=colour)
