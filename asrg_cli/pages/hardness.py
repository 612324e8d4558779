"""The pages of `claims`, `fitness`, `reduce` and `decide`."""

from collections.abc import Iterator

from asrg.files.text_files import path_text
from asrg.numbers.rationals import fraction_text, short_text
from asrg_cli.blocks import Block, Table, first_rows, sentence
from asrg_cli.numerals import exactly, numeral, telling_digits
from asrg_cli.pages.equilibria import equilibria_page
from reduction import Claims, Decision, Fitness, Reduction


def claims_page(result: Claims) -> Iterator[Block]:
    """Yield the verdicts at a glance, and then the evidence for each."""
    yield "The claims of Bhaskar and Lolakapuri on their gadget, as the arXiv text has them."
    rows = [[claim.id, "holds" if claim.holds else "FAILS", claim.statement] for claim in result]
    yield Table(["claim", "verdict", "statement"], rows, keys=2, prose=True)
    yield from (
        f"{name} {verdict}\n  {c.evidence}"
        for (name, verdict, _), c in zip(rows, result, strict=True)
    )


def fitness_page(result: Fitness, digits: int | None) -> Iterator[Block]:
    """Yield the verdict on a gadget, and what p and q pay at each equilibrium."""
    yield sentence(str(result))
    if result.costs:
        digits = telling_digits(list(result.costs.values()), digits)
        rows = ([key, *(numeral(c, digits) for c in own)] for key, own in result.costs.items())
        headings = ["equilibrium", *(f"cost of {player}" for player in result.players)]
        yield first_rows(headings, rows, len(result.costs))
        yield "The costs are those on the edges whose flow other players choose."


def reduction_page(result: Reduction, out: str) -> Iterator[Block]:
    """Yield what was built, and where it is."""
    yield f"Wrote {path_text(out)}, the game for the {result}."


def decision_page(
    result: Decision, digits: int | None, *, witness: bool, paths: bool
) -> Iterator[Block]:
    """Yield the answer and what it rests on; and the `witness` itself, if that is asked for."""
    yield "\n".join(map(sentence, str(result).splitlines()))
    if result.answer is None or short_text(result.bound) != fraction_text(result.bound):
        yield f"The bound is {exactly(result.bound)}."
    if result.answer is not None:
        yield sentence(result.reason)
    if result.witness and witness:
        yield from equilibria_page([result.witness], digits, game=result.game, paths=paths)
    elif result.witness:
        yield "Use --witness to see its flows and costs."
