"""The page of `audit`."""

from collections.abc import Iterator

from asrg_cli.blocks import Block, sentence
from asrg_cli.pages.equilibria import equilibria_page
from gadget import Audit


def audit_page(result: Audit, digits: int | None) -> Iterator[Block]:
    """Yield the verdict of an audit and its equilibria."""
    remarks = {
        "complete": "The independent checker accepted the proof, which assumes nothing.",
        "infinite": "Every flow between the two below is an equilibrium, and there may be others.",
        "undecided": "This list is incomplete: there may be equilibria that it lacks.",
    }
    yield f"{sentence(str(result))}\n{remarks[result.status]}"
    yield from equilibria_page(result.equilibria, digits, game=result.game)
