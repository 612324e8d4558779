"""The page of `verify`."""

from collections.abc import Iterator

from asrg.game import Game
from asrg.messages import listed
from asrg.scope import audit_takes, is_plain_parallel
from asrg_cli.blocks import Block, first_rows, sentence
from asrg_cli.numerals import exactly, numeral
from asrg_cli.pages.network_flow import is_large_network, network_flow_page
from gadget import Verification

_LONGEST_PATH = 40


def verification_page(result: Verification, game: Game, digits: int | None) -> Iterator[Block]:
    """Yield the verdict on a flow, the move that beats it, and what each player could gain."""
    yield sentence(str(result))
    if result.approximate:
        yield f"That is no proof that an equilibrium lies this close.{_where_to_get_proof(game)}"
    if result.equilibrium is False and result.tolerance:
        yield f"No equilibrium is within {exactly(result.tolerance)} of it in every number."
    if move := result.move:
        most, gain = move.gain_at_most, numeral(move.gain, digits)
        is_crowd = any(p.nonatomic for p in game.players if p.id == result.player)
        who = f"Drivers of {result.player} pay" if is_crowd else f"Player {result.player} pays"
        lines = [
            f"{who} {gain} less by moving {numeral(move.amount, digits)}",
            f"  from the path {listed(move.path, _LONGEST_PATH)}",
            f"  to the path {listed(move.better_path, _LONGEST_PATH)}",
            *([f"No move gains it more than {numeral(most, digits)}."] if most else []),
        ]
        yield "\n".join(lines)
    if result.approximate or not result.equilibrium:
        yield from _bounds(result, game, digits)
    if result.equilibrium is False and not result.tolerance:
        yield "The numbers were read exactly; if they are rounded, give --tolerance or --gap."


def _bounds(result: Verification, game: Game, digits: int | None) -> Iterator[Block]:
    if result.regret is None:
        return
    yield f"At the numbers as given, the relative gap is at most {result.relative_gap:g}."
    if result.flow and is_large_network(game):
        yield from network_flow_page(game, result.flow, digits, regret=result.regret, in_json=False)
    else:
        largest = sorted(result.regret.items(), key=lambda item: item[1], reverse=True)
        rows = ((player, f"{regret:g}") for player, regret in largest)
        yield first_rows(("player", "can gain at most"), rows, len(largest))
    if not result.equilibrium and any(len(player.trips) > 1 for player in game.declared_players):
        yield (
            "These bounds do not show that the flows route each trip. Flows that balance at every "
            "node may still take the demand of one origin to the target of another."
        )


def _where_to_get_proof(game: Game) -> str:
    if is_plain_parallel(game):
        return " The error bound of `asrg solve` is proved."
    return (
        " The certificate of `asrg audit` proves where the equilibria lie."
        if audit_takes(game)
        else ""
    )
