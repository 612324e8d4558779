"""A sweep's equilibria against the demand: dots where proved, and lines to guide the eye."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from matplotlib.figure import Figure

from asrg.errors import UndecidedError
from asrg.messages import counted
from asrg_cli.pictures.canvas import BLUE, GREY, INK, ORANGE, RED, coordinate, name
from gadget import Sample, Sweep

_Dot = tuple[float, float]


def draw_branches(result: Sweep) -> Figure:
    """Return the flow that best tells the equilibria apart, at each sampled demand."""
    if not any(sample.audit.equilibria for sample in result.samples):
        raise UndecidedError("no equilibrium was found, so no picture was written")
    pair = _most_telling(result)
    figure = Figure((6, 3.8), layout="constrained")
    axes = figure.add_subplot()
    columns = [_dots(sample, pair) for sample in result.samples]
    for (left, ours), (right, theirs) in pairwise(zip(result.samples, columns, strict=True)):
        if left.audit.count and right.audit.count:
            for link in _links(ours, theirs):
                axes.plot(*zip(*link, strict=True), color=GREY, linewidth=0.8)
    kinds = {
        "complete": ("proved equilibrium", BLUE, "o"),
        "infinite": ("ends of a proved segment", RED, "s"),
        "undecided": ("undecided: there may be more", INK, "x"),
    }
    for status, (label, colour, marker) in kinds.items():
        own = [c for s, c in zip(result.samples, columns, strict=True) if s.audit.status == status]
        if dots := [dot for column in own for dot in column]:
            axes.plot(*zip(*dots, strict=True), marker, color=colour, markersize=3.2, label=label)
        for column in own if status == "infinite" else ():
            axes.plot(*zip(*column, strict=True), color=colour, linewidth=0.8)
    for outcome, run in groupby(result.samples, lambda sample: sample.outcome):
        demands = [coordinate(sample.demand) for sample in run]
        if outcome != 1:
            colour = GREY if outcome == "undecided" else ORANGE
            axes.axvspan(demands[0], demands[-1], color=colour, alpha=0.13, linewidth=0.5)
            middle, frame = (demands[0] + demands[-1]) / 2, axes.get_xaxis_transform()
            axes.text(middle, 1.01, _words(outcome), transform=frame, ha="center", va="bottom")
    axes.set_xlabel(f"demand of {name(result.player)}")
    axes.set_ylabel(f"flow of {name(pair[0])} on {name(pair[1])}")
    axes.ticklabel_format(useOffset=False)
    figure.legend(loc="outside lower left", ncols=3, handletextpad=0.2)
    axes.set_title("Only the sampled demands are proved; lines guide the eye", pad=18)
    return figure


def _words(outcome: int | str) -> str:
    if isinstance(outcome, str):
        return outcome
    return counted(outcome, "equilibrium", "equilibria") if outcome < 10**6 else "millions"


def _dots(sample: Sample, pair: tuple[str, str]) -> list[_Dot]:
    demand = coordinate(sample.demand)
    return sorted((demand, coordinate(each.flow(*pair))) for each in sample.audit.equilibria)


def _most_telling(result: Sweep) -> tuple[str, str]:
    """Return the flow that varies most at one demand, against how much it varies in all."""
    found = [each for sample in result.samples for each in sample.audit.equilibria]
    pairs = dict.fromkeys((p, e) for each in found for p, own in each.flows.items() for e in own)

    def score(pair: tuple[str, str]) -> tuple[float, float]:
        columns = [[y for _, y in dots] for s in result.samples if (dots := _dots(s, pair))]
        spread = max(map(max, columns)) - min(map(min, columns))
        apart = max(column[-1] - column[0] for column in columns)
        return round(apart / (spread or 1), 1), spread

    return max(pairs, key=score, default=(result.player, result.game.edges[0].id))


def _links(ours: Sequence[_Dot], theirs: Sequence[_Dot]) -> Iterator[tuple[_Dot, _Dot]]:
    """Join the dots of neighbouring demands in order; two that are left over make a fold."""
    fewer, more = sorted((ours, theirs), key=len)
    kept = list(more)
    while len(kept) >= len(fewer) + 2:
        k = min(range(len(kept) - 1), key=lambda k: kept[k + 1][1] - kept[k][1])
        yield kept.pop(k), kept.pop(k)
    if len(kept) == len(fewer):
        yield from zip(fewer, kept, strict=True)
