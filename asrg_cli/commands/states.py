"""`asrg states`: the paper's table of states."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source

if TYPE_CHECKING:
    from gadget import States


@click.command()
@click.option("--basis", is_flag=True, help="Show each state's equations, basis and roots.")
@options.certificate
@options.time_limit()
@options.plot("the grid of states")
@options.title
@options.output(flows=True)
@options.source(click.argument("game", default="paper-T"))
def states(
    source: Source,
    output: Output,
    basis: bool,
    certificate: str | None,
    time_limit: float,
    plot: str | None,
    title: str | None,
) -> Exit:
    """Solve each of the paper's 144 states, and say what rules out each real root.

    GAME is paper-T by default, or any game of its shape for which the paper's symmetry lemma
    holds. The certificate assumes that lemma; that of `asrg audit` assumes nothing.

    \b
    Examples:
      asrg states
      asrg states paper-T-printed --basis
      asrg states repaired-G --plot states.pdf --certificate states.json
    """
    import gadget
    from asrg.workers.reporting import taking_interims
    from asrg_cli import destinations
    from asrg_cli.progress import progress

    destinations.prepare(certificate, plot=plot, inputs=source.files)
    present = partial(_present, output, basis, certificate, plot, title)
    with (
        progress("Solving the states"),
        source.loaded_to("list the states of") as game,
        taking_interims(gadget.States, present),
    ):
        result = gadget.states(game, time_limit=time_limit)
    return present(result)


def _present(
    output: Output,
    basis: bool,
    certificate: str | None,
    plot: str | None,
    title: str | None,
    result: States,
) -> Exit:
    from asrg_cli import destinations
    from asrg_cli.blocks import sentence
    from asrg_cli.pages.states import states_page
    from asrg_cli.terminal import note

    destinations.save_certificate(certificate, result.certificate)
    output.show(
        lambda d: result.to_dict(digits=d),
        lambda d: states_page(result, d, bases=basis, paths=output.paths),
        result.equilibria,
    )
    if output.csv and result.count is None:
        note(sentence(str(result)))
    destinations.save_picture(plot, result, title=title)
    return Exit.UNDECIDED if result.count is None else Exit.DONE
