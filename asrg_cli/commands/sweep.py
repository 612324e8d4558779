"""`asrg sweep`: audits along a range of one player's demand, or of a parameter."""

import os
from itertools import count

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source

_MOST_DEFAULT_JOBS = 4


@click.command()
@click.option("--demand", nargs=3, metavar="PLAYER LOW HIGH", help="The demand to vary.")
@click.option("--parameter", nargs=3, metavar="NAME LOW HIGH", help="Or the parameter to vary.")
@click.option("--prove", is_flag=True, help="Prove the count at every value, but for narrow gaps.")
@options.certificate
@click.option(
    "--samples", default=15, show_default=True, metavar="N", help="Values to audit at first."
)
@click.option(
    "--resolution", metavar="W", help="Bisect to this width; by default 1/100,000 of the range."
)
@click.option(
    "--flow", nargs=2, multiple=True, metavar="PLAYER EDGE", help="Follow this player's flow."
)
@click.option("--edge-flow", multiple=True, metavar="EDGE", help="Follow this edge's total flow.")
@click.option("--cost", multiple=True, metavar="PLAYER", help="Follow this player's cost.")
@click.option("--total-cost", is_flag=True, help="Follow the cost of all players together.")
@options.time_limit(900)
@options.jobs(min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS))
@options.scheduler
@options.plot("the branches of equilibria")
@options.title
@options.output(csv=True)
@options.game
def sweep(
    source: Source,
    output: Output,
    demand: tuple[str, str, str] | None,
    parameter: tuple[str, str, str] | None,
    prove: bool,
    certificate: str | None,
    samples: int,
    resolution: str | None,
    flow: tuple[tuple[str, str], ...],
    edge_flow: tuple[str, ...],
    cost: tuple[str, ...],
    total_cost: bool,
    time_limit: float,
    jobs: int,
    scheduler: str | None,
    plot: str | None,
    title: str | None,
) -> Exit:
    """Audit GAME along a range of one demand or parameter, and bracket each change in the count.

    Only the sampled values are proved, unless you give --prove. The time limit is for the whole
    sweep. Each flow or cost that you follow gets a column in the table and a panel in the picture.

    \b
    Examples:
      asrg sweep paper-T --demand r 2380 2450 --plot sweep.pdf
      asrg sweep paper-T --demand r 1 5000 --prove --certificate range.json
      asrg sweep examples/continuum.json --demand p 0 2 --resolution 0.001
      asrg sweep examples/toll-road.toml --parameter K 0 1 --total-cost
      asrg sweep examples/pigou.json --demand a 0 2 --total-cost --csv
    """
    import gadget
    from asrg_cli import destinations
    from asrg_cli.listing.quantities import chosen
    from asrg_cli.numerals import exactly
    from asrg_cli.pages.sweep import overload_remark, sweep_page, sweep_table
    from asrg_cli.progress import progress
    from asrg_cli.terminal import note

    if not (chosen_range := demand or parameter) or (demand and parameter):
        raise click.UsageError("Give either --demand PLAYER LOW HIGH or --parameter NAME LOW HIGH.")
    if certificate and not prove:
        raise click.UsageError("Only a sweep with --prove has a --certificate.")
    name, low, high = chosen_range
    destinations.prepare(certificate, plot=plot, inputs=source.files)
    audited = count(1)
    with progress("Sweeping") as tell, source.loaded_to("sweep") as game:
        measures = chosen(game, flow, edge_flow, cost, total_cost)
        result = gadget.sweep(
            game,
            name if demand else None,
            low,
            high,
            parameter=name if parameter else None,
            prove=prove,
            news=tell,
            samples=samples,
            resolution=resolution,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            progress=lambda last: tell(
                f"{next(audited):,} audited; at {exactly(last.demand)}, {last.audit}"
            ),
        )
    destinations.save_certificate(certificate, result.certificate, "no range was proved")
    output.show(
        lambda d: result.to_dict(digits=d),
        lambda d: sweep_page(result, measures, d),
        table=lambda d: sweep_table(result, measures, d),
    )
    if output.csv and result.reason:
        note(f"Undecided: {result.reason}.")
    if output.csv and result.overloaded_from is not None:
        note(overload_remark(result.overloaded_from))
    look = {"quantities": measures} if plot else {}
    destinations.save_picture(plot, result, title=title, **look)
    return Exit.UNDECIDED if result.reason else Exit.DONE
