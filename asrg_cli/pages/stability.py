"""What a page says of the stability of the equilibria that it shows."""

from collections.abc import Iterator, Sequence

from asrg.equilibrium import Equilibrium
from asrg_cli.blocks import Block

_MEANING = "Stable: the players return after a small nudge. No certificate covers that."
_WORDS = {True: "stable", False: "unstable", None: "of unknown stability"}


def stability_lines(shown: Sequence[Equilibrium]) -> Iterator[Block]:
    """Yield the verdicts, with the equilibria numbered from 1."""
    sentences = []
    for verdict, words in _WORDS.items():
        numbers = [str(k) for k, each in enumerate(shown, 1) if each.stable is verdict]
        if numbers and len(shown) == 1:
            sentences.append(f"The equilibrium is {words}.")
        elif len(numbers) == 1:
            sentences.append(f"Equilibrium {numbers[0]} is {words}.")
        elif numbers:
            sentences.append(f"Equilibria {', '.join(numbers[:-1])} and {numbers[-1]} are {words}.")
    if any(each.stable is not None for each in shown):
        yield f"{' '.join(sentences)}\n{_MEANING}"
