"""`asrg audit`: all equilibria of a game, with a proof that none is missing."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import JSON_DIGITS, Output, Source

if TYPE_CHECKING:
    from gadget import Audit


@click.command()
@click.option(
    "--optimum",
    is_flag=True,
    help="Also prove the least total cost, and the prices of anarchy and stability.",
)
@options.certificate
@options.time_limit()
@options.jobs()
@options.scheduler
@options.plot("the network with each equilibrium's flows")
@options.title
@options.network_picture
@options.output(flows=True)
@options.game
def audit(
    source: Source,
    output: Output,
    optimum: bool,
    certificate: str | None,
    time_limit: float,
    jobs: int,
    scheduler: str | None,
    plot: str | None,
    title: str | None,
    positions: str | None,
    cost_functions: bool | None,
) -> Exit:
    """Find all equilibria of GAME, and prove that none is missing.

    The costs must be polynomials or quotients of polynomials, perhaps in pieces. The answer is
    complete, infinite, or undecided with what was found so far (exit code 3). Ctrl-C ends as
    undecided too.

    \b
    Examples:
      asrg audit paper-T --certificate T.json
      asrg audit examples/pigou.json --optimum
      asrg audit examples/commute.toml --plot network.pdf
      asrg audit edges.csv --players players.csv --csv
      asrg audit net.tntp --players trips.tntp --largest 30 --paths
    """
    import gadget
    from asrg.workers.reporting import taking_interims
    from asrg_cli import destinations
    from asrg_cli.progress import progress, search_news

    destinations.prepare(certificate, plot=plot, inputs=(*source.files, positions))
    with progress("Auditing") as tell, source.loaded_to("audit") as game:
        look = destinations.network_look(plot, game, positions, cost_functions, source.name)
        look = {"title": title, **look}
        present = partial(_present, output, certificate, plot, look)
        with taking_interims(gadget.Audit, present):
            result = gadget.audit(
                game,
                optimum=optimum,
                time_limit=time_limit,
                jobs=jobs,
                scheduler=scheduler,
                progress=lambda state: tell(search_news(state)),
            )
    return present(result)


def _present(
    output: Output, certificate: str | None, plot: str | None, look: dict[str, Any], result: Audit
) -> Exit:
    from asrg_cli import destinations
    from asrg_cli.pages.audit import advice, audit_page, list_caveat
    from asrg_cli.terminal import note

    _keep_findings(result, output)
    destinations.save_certificate(certificate, result.certificate or result.unchecked_certificate)
    output.show(
        lambda d: result.to_dict(digits=d),
        lambda d: audit_page(result, d, paths=output.paths),
        result.equilibria,
    )
    if output.csv and (caveat := list_caveat(result)):
        note(caveat)
    for line in str(result.optimum).splitlines() if output.csv and result.optimum else ():
        note(line)
    if result.status == "undecided" and (output.csv or output.json):
        note(" ".join(advice(result)))
    destinations.save_picture(plot, result, **look)
    return Exit.UNDECIDED if result.status == "undecided" else Exit.DONE


def _keep_findings(result: Audit, output: Output) -> None:
    """See to it that what the audit found is reported even if printing outlasts the limit."""
    from asrg_cli.progress import update

    remark = f"; the audit itself was {result}"
    update({"open_cases": result.open_cases}, activity="Printing", remark=remark)
    if (output.digits or 0) > JSON_DIGITS:
        fields = {"equilibria": result.to_dict()["equilibria"]} if output.json else {}
        update(fields, remark=f"{remark}; ask for fewer --digits")
