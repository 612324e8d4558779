"""The page of `verify`."""

from collections.abc import Iterator

from asrg.game import Game
from asrg.messages import listed
from asrg.scope import audit_takes, is_plain_parallel
from asrg_cli.blocks import Block, sentence
from asrg_cli.numerals import exactly, numeral
from gadget import Verification

_LONGEST_PATH = 40


def verification_page(result: Verification, game: Game, digits: int | None) -> Iterator[Block]:
    """Yield the verdict on a flow, and the move that beats it."""
    yield sentence(str(result))
    if result.approximate:
        yield f"That is no proof that an equilibrium lies this close.{_where_to_get_proof(game)}"
    if result.equilibrium is False and result.tolerance:
        yield f"No equilibrium is within {exactly(result.tolerance)} of it in every number."
    if move := result.move:
        most = move.gain_at_most
        lines = [
            f"Player {result.player} pays {numeral(move.gain, digits)} less "
            f"by moving {numeral(move.amount, digits)}",
            f"  from the path {listed(move.path, _LONGEST_PATH)}",
            f"  to the path {listed(move.better_path, _LONGEST_PATH)}",
            *([f"No move gains it more than {numeral(most, digits)}."] if most else []),
        ]
        yield "\n".join(lines)
    if result.equilibrium is False and not result.tolerance:
        yield "The numbers were read exactly; if they are rounded, give --tolerance."


def _where_to_get_proof(game: Game) -> str:
    if is_plain_parallel(game):
        return " The error bound of `asrg solve` is proved."
    return (
        " The certificate of `asrg audit` proves where the equilibria lie."
        if audit_takes(game)
        else ""
    )
