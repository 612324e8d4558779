"""`asrg fitness`: whether a gadget is fit for the reduction."""

import os

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source


@click.command()
@options.certificate
@options.time_limit()
@options.plot("the plane of p's and q's costs")
@options.title
@options.output()
@options.game
def fitness(
    source: Source,
    output: Output,
    certificate: str | None,
    time_limit: float,
    plot: str | None,
    title: str | None,
) -> Exit:
    """Decide whether GAME is fit to be the gadget of the reduction.

    A gadget has two players p and q with one path each. It is fit if two rational equilibria
    trade p's cost against q's, and every other lies strictly above the line through them. For an
    unfit gadget, look for a smallest instance that it gets wrong. Only a fit gadget has a
    certificate: if one is asked for and the gadget is unfit, the exit code is 1.

    \b
    Examples:
      asrg fitness paper-G
      asrg fitness repaired-G --certificate fit.json --plot plane.pdf
    """
    import reduction
    from asrg_cli import destinations
    from asrg_cli.pages.hardness import fitness_page
    from asrg_cli.progress import progress

    destinations.prepare(certificate, plot=plot, inputs=source.files)
    with progress("Judging the gadget"), source.loaded_to("judge") as game:
        result = reduction.fitness(game, time_limit=time_limit)
    lack = "the gadget is unfit" if result.fit is False else "the result is undecided"
    destinations.save_certificate(certificate, result.certificate, lack)
    output.show(lambda d: result.to_dict(digits=d), lambda d: fitness_page(result, d))
    destinations.save_picture(plot, {os.path.basename(source.name): result}, title=title)
    if certificate is not None and result.fit is False:
        return Exit.FALSE
    return Exit.UNDECIDED if result.fit is None else Exit.DONE
