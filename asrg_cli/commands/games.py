"""The commands for any game: audit, solve, verify, sweep and export."""

import os

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import JSON_DIGITS, Output, Source

_MOST_DEFAULT_JOBS = 4


@click.command(short_help="Find all equilibria, and prove that none is missing.")
@options.certificate
@options.time_limit()
@options.jobs()
@options.scheduler
@options.plot("the network with each equilibrium's flows")
@options.output()
@options.game
def audit(
    source: Source,
    output: Output,
    certificate: str | None,
    time_limit: float,
    jobs: int,
    scheduler: str | None,
    plot: str | None,
) -> Exit:
    """Find all equilibria of GAME, and prove that none is missing.

    The costs must be piecewise polynomial. The answer is complete, infinite, or undecided with
    what was found so far (exit code 3). Ctrl-C ends as undecided too.

    \b
    Examples:
      asrg audit paper-T --certificate T.json
      asrg audit examples/commute.toml --plot network.pdf
      asrg audit edges.csv --players players.csv --json
    """
    import gadget
    from asrg_cli import destinations
    from asrg_cli.pages.audits import audit_page
    from asrg_cli.progress import progress, search_news

    destinations.prepare(certificate, plot=plot, inputs=source.files)
    with progress("Auditing") as tell, source.loaded_to("audit") as game:
        if plot:
            from asrg_cli.pictures.network import check_drawable

            check_drawable(game)
        result = gadget.audit(
            game,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            progress=lambda state: tell(search_news(state)),
        )
    destinations.save_certificate(certificate, result.certificate)
    output.show(lambda d: result.to_dict(digits=d), lambda d: audit_page(result, d))
    destinations.save_picture(plot, result)
    return Exit.UNDECIDED if result.status == "undecided" else Exit.DONE


@click.command(short_help="Compute the equilibrium on parallel links.")
@click.option(
    "--method",
    type=click.Choice(["newton", "players", "types"]),
    default="newton",
    show_default=True,
    help="The paper's algorithms, players and types, take exponential time.",
)
@click.option("--no-flows", is_flag=True, help="Leave out each player's flow on each link.")
@options.plot("the stacked loads")
@options.output()
@options.game
def solve(source: Source, output: Output, method: str, no_flows: bool, plot: str | None) -> None:
    """Compute the equilibrium of GAME on parallel links, with a proved error bound.

    \b
    Examples:
      asrg solve examples/servers.csv
      asrg solve examples/queues.json --digits 100 --json
      asrg solve links.csv --players players.csv --no-flows --plot loads.svg
    """
    import solver
    from asrg_cli import destinations
    from asrg_cli.pages.solution import solution_page
    from asrg_cli.progress import progress

    destinations.prepare(plot=plot, inputs=source.files)
    with progress("Solving") as tell, source.loaded_to("solve") as game:
        result = solver.solve(
            game,
            digits=output.digits or JSON_DIGITS,
            method=method,
            flows=not no_flows,
            progress=lambda done, most: tell(f"step {done:,}" + (f" of {most:,}" if most else "")),
        )
    output.show(lambda _: result.to_dict(), lambda d: solution_page(result, d))
    destinations.save_picture(plot, result)


@click.command(short_help="Decide whether a flow is an equilibrium.")
@click.option(
    "--tolerance", default="0", metavar="T", help="Allow each number in FLOW an error of up to T."
)
@click.option(
    "--equilibrium",
    type=click.IntRange(1),
    metavar="N",
    help="Take the Nth, if FLOW lists several equilibria.",
)
@options.output(tables=False)
@options.game
@click.argument("flow")
def verify(
    source: Source, output: Output, flow: str, tolerance: str, equilibrium: int | None
) -> Exit:
    """Decide exactly whether FLOW is an equilibrium of GAME.

    If it is not, say who gains by moving where (exit code 1). FLOW is a file like
    {"flows": {"a": {"road": "1/3", "ferry": "1/6"}}}, or what a command printed under --json.

    \b
    Examples:
      asrg verify examples/pigou.json flow.json
      asrg verify paper-T rounded-table.json --tolerance 0.01
      asrg verify paper-T audit.json --equilibrium 2 --tolerance 1e-25
    """
    import gadget
    from asrg.files.text_files import path_text
    from asrg_cli.inputs import read_flow
    from asrg_cli.pages.audits import verification_page
    from asrg_cli.progress import progress

    flows = read_flow(flow, equilibrium)
    with progress("Verifying"), source.loaded_to(f"verify {path_text(flow)} in") as game:
        result = gadget.verify(game, flows, tolerance=tolerance)
    output.show(lambda d: result.to_dict(digits=d), lambda d: verification_page(result, d))
    return {True: Exit.DONE, False: Exit.FALSE, None: Exit.UNDECIDED}[result.equilibrium]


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
    from asrg_cli.pages.audits import sweep_page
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


@click.command(short_help="Write the equilibrium conditions for Z3 or cvc5.")
@click.option("--smt2", is_flag=True, expose_value=False, help="As SMT-LIB 2, the default.")
@click.option("--out", metavar="FILE", help="Write to this file, not to standard output.")
@options.game
def export(source: Source, out: str | None) -> None:
    """Write the equilibrium conditions of GAME for Z3 or cvc5, in the logic QF_NRA.

    \b
    Examples:
      asrg export examples/pigou.json --smt2 | z3 -in
      asrg export paper-T --smt2 --out T.smt2
    """
    import gadget
    from asrg.files.text_files import write_atomically
    from asrg_cli import destinations, terminal

    destinations.prepare(out, inputs=source.files)
    with source.loaded_to("export") as game:
        script = gadget.to_smt2(game)
    if out:
        write_atomically(out, script)
    else:
        terminal.write(script)
