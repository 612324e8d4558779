"""The bands behind a sweep's branches: how many equilibria there are in each stretch."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from matplotlib.axes import Axes

from asrg.messages import counted
from asrg_cli.pictures.canvas import GREY, ORANGE, SKY, coordinate
from gadget import Sweep

_NOT_PROVED = "not proved"
_LETTER = 0.07  # The width of a letter in inches, with some to spare
_NARROW = 0.15  # A window with less of the axis than this gets a panel of its own.
_MARGIN = 0.3  # What that panel shows on either side, as a share of the window


class Band(NamedTuple):
    """A stretch with a count of equilibria, or with a word for what is known in its place."""

    low: float
    high: float
    outcome: int | str


def bands_of(result: Sweep) -> list[Band]:
    """Return the proved ranges and the wide gaps; without any, the runs of unusual samples."""
    if result.ranges:
        known = [Band(coordinate(r.low), coordinate(r.high), r.count) for r in result.ranges]
        wide = (gap for gap in result.gaps if gap.reason)
        return known + [Band(coordinate(g.low), coordinate(g.high), _NOT_PROVED) for g in wide]
    runs = groupby(result.samples, lambda sample: sample.outcome)
    values = ((outcome, [coordinate(sample.value) for sample in run]) for outcome, run in runs)
    return [Band(own[0], own[-1], outcome) for outcome, own in values if outcome != 1]


def narrow_window(bands: Sequence[Band], low: float, high: float) -> tuple[float, float] | None:
    """Return limits round the bands with several equilibria, if they are too narrow to see into."""
    several = [band for band in bands if isinstance(band.outcome, int) and band.outcome > 1]
    if not several:
        return None
    start, end = min(band.low for band in several), max(band.high for band in several)
    if not 0 < (width := end - start) < _NARROW * (high - low):
        return None
    return max(low, start - _MARGIN * width), min(high, end + _MARGIN * width)


def shade(axes: Axes, bands: Sequence[Band]) -> None:
    """Draw the bands. Their edges show where the count may change."""
    for low, high, outcome in bands:
        if outcome in ("undecided", _NOT_PROVED):
            colour, alpha = GREY, 0.2
        else:
            colour, alpha = (SKY, 0.08) if outcome == 1 else (ORANGE, 0.16)
        axes.axvspan(low, high, facecolor=(colour, alpha), edgecolor=(colour, 0.5), linewidth=0.5)


def label(axes: Axes, bands: Sequence[Band], inches: float) -> None:
    """Write the counts above a panel of that width. Where words collide, the unusual ones stay."""
    left, right = axes.get_xlim()
    taken: list[tuple[float, float]] = []
    for band in sorted(bands, key=lambda band: (band.outcome == 1, band.low - band.high)):
        if band.high < left or right < band.low:
            continue
        low, high = max(band.low, left), min(band.high, right)
        middle = (low + high) / 2
        for words in _wordings(band.outcome):
            half = len(words) * _LETTER / inches * (right - left) / 2
            if band.outcome == 1 and 2 * half > high - low:
                continue
            if all(end < middle - half or middle + half < start for start, end in taken):
                taken.append((middle - half, middle + half))
                frame = axes.get_xaxis_transform()
                axes.text(middle, 1.01, words, transform=frame, ha="center", va="bottom")
                break


def _wordings(outcome: int | str) -> list[str]:
    """Return a band's label, and any shorter one."""
    if isinstance(outcome, str):
        return [outcome]
    if outcome >= 10**6:
        return ["millions"]
    return [counted(outcome, "equilibrium", "equilibria"), f"{outcome:,}"]
