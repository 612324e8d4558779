"""`asrg sweep`: audits along a range of one player's demand."""

import os

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source

_MOST_DEFAULT_JOBS = 4


@click.command(short_help="Audit a range of one player's demand.")
@click.option(
    "--demand", nargs=3, required=True, metavar="PLAYER LOW HIGH", help="The demand to vary."
)
@click.option(
    "--samples", default=15, show_default=True, metavar="N", help="Demands to audit at first."
)
@click.option(
    "--resolution", metavar="W", help="Bisect to this width; by default 1/100,000 of the range."
)
@options.time_limit(900)
@options.jobs(min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS))
@options.scheduler
@options.plot("the branches of equilibria")
@options.output()
@options.game
def sweep(
    source: Source,
    output: Output,
    demand: tuple[str, str, str],
    samples: int,
    resolution: str | None,
    time_limit: float,
    jobs: int,
    scheduler: str | None,
    plot: str | None,
) -> Exit:
    """Audit GAME along a range of one demand, and bracket each change in the count.

    Only the sampled demands are proved. The time limit is for the whole sweep.

    \b
    Examples:
      asrg sweep paper-T --demand r 2380 2450 --plot sweep.pdf
      asrg sweep examples/continuum.json --demand p 0 2 --resolution 0.001
    """
    import gadget
    from asrg_cli import destinations
    from asrg_cli.numerals import exactly
    from asrg_cli.pages.sweep import sweep_page
    from asrg_cli.progress import progress

    destinations.prepare(plot=plot, inputs=source.files)
    with progress("Sweeping") as tell, source.loaded_to("sweep") as game:
        result = gadget.sweep(
            game,
            *demand,
            samples=samples,
            resolution=resolution,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            progress=lambda last: tell(f"at {exactly(last.demand)}, {last.audit}"),
        )
    output.show(lambda d: result.to_dict(digits=d), lambda _: sweep_page(result))
    destinations.save_picture(plot, result)
    return Exit.UNDECIDED if result.reason else Exit.DONE
