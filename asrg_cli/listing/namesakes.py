"""List the players of one count, ID_1 to ID_N, on one line if they look alike."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

_FEWEST = 3


def merged_namesakes(players: Sequence[str], looks: Callable[[str], object]) -> dict[str, str]:
    """Return a label for each player that is to be listed; the others look like the one before.

    >>> merged_namesakes(["a_1", "a_2", "a_3", "a_4", "b"], lambda player: player == "a_4")
    {'a_1': 'a_1 to a_3, each', 'a_4': 'a_4', 'b': 'b'}
    """
    labels = {}
    for run in _numbered_runs(players):
        for _, group in groupby(run, looks if len(run) >= _FEWEST else None):
            alike = list(group)
            if len(alike) >= _FEWEST:
                labels[alike[0]] = f"{alike[0]} to {alike[-1]}, each"
            else:
                labels |= {player: player for player in alike}
    return labels


def _numbered_runs(players: Sequence[str]) -> Iterator[list[str]]:
    run: list[str] = []
    stem = ""
    for player in players:
        if run and (player != f"{stem}_{len(run) + 1}" or run[0] != f"{stem}_1"):
            yield run
            run = []
        if not run:
            stem = player.removesuffix("_1")
        run.append(player)
    yield run
