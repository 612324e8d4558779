"""The page of `states`: each state's roots, and the inequality that rules each one out."""

from collections import Counter
from collections.abc import Iterator

from asrg_cli.blocks import Block, Table, sentence
from asrg_cli.numerals import numeral
from asrg_cli.pages.equilibria import equilibria_page
from gadget import State, StateRoot, States

_KEY = """\
Pieces: the cost pieces in force on s→u and v→t, then on s→t.
Paths: 1 is s→u→t, 2 is s→v→t, 3 is s→u→v→t and 4 is s→t.
x1 and x2 are the first player's flows on s→u and s→v; y1 and y2 the second's.
The figures that rule out a root are rounded; the comparison itself is exact."""


def pieces_label(state: State) -> str:
    """Name the state's cost pieces as the paper does."""
    return f"({','.join(map(str, state.pieces))})"


def paths_labels(state: State) -> list[str]:
    """Name each player's paths by their numbers, such as "124"."""
    return ["".join(path.removeprefix("P") for path in own) for own in state.supports.values()]


def states_page(result: States, digits: int | None, *, bases: bool, paths: bool) -> Iterator[Block]:
    """Yield the table of states, or with `bases` the algebra of each, and then the equilibria."""
    if result.states:
        yield _KEY
        if bases:
            yield from (_algebra(k, state, digits) for k, state in enumerate(result.states, 1))
        else:
            headings = ["state", "pieces", *result.states[0].supports, "each real root"]
            rows = [row for k, state in enumerate(result.states, 1) for row in _rows(k, state)]
            yield Table(headings, rows, keys=len(headings) - 1, prose=True)
        tally = Counter(state.verdict for state in result.states)
        yield "Verdicts: " + ", ".join(f"{n} {verdict}" for verdict, n in tally.items()) + "."
    yield sentence(str(result))
    yield from equilibria_page(
        result.equilibria, digits, game=result.game, in_full=bases, paths=paths
    )


def _fate(root: StateRoot) -> str:
    if root.equilibrium is None:
        return root.evidence or ""
    return f"EQUILIBRIUM {root.equilibrium + 1}"


def _rows(number: int, state: State) -> Iterator[list[str]]:
    fates = [_fate(root) for root in state.roots]
    if not fates or state.verdict == "positive-dimensional":
        fates.append(state.verdict)
    names = [str(number), pieces_label(state), *paths_labels(state)]
    yield [*names, fates[0]]
    yield from ([*[""] * len(names), fate] for fate in fates[1:])


def _algebra(number: int, state: State, digits: int | None) -> str:
    paths = "; ".join(f"{player} on {', '.join(own)}" for player, own in state.supports.items())
    lines = [f"State {number}: pieces {pieces_label(state)}; {paths}: {state.verdict}"]
    lines += (f"  equation: {equation} = 0" for equation in state.equations)
    lines += (f"  basis: {element}" for element in state.basis)
    for root in state.roots:
        values = ", ".join(f"{name}={numeral(x, digits)}" for name, x in root.values.items())
        lines += [f"  root: {values.replace('=≈', '≈')}", f"    {_fate(root)}"]
    return "\n".join(lines)
