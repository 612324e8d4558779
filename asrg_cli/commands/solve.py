"""`asrg solve`: the equilibrium on parallel links."""

import click

from asrg_cli import options
from asrg_cli.options import JSON_DIGITS, Output, Source


@click.command()
@click.option(
    "--method",
    type=click.Choice(["newton", "players", "types"]),
    default="newton",
    show_default=True,
    help="The paper's algorithms, players and types, take exponential time.",
)
@click.option("--no-flows", is_flag=True, help="Leave out each player's flow on each link.")
@options.time_limit(None)
@options.plot("the stacked loads")
@options.title
@options.output(csv=True)
@options.game
def solve(
    source: Source, output: Output, method: str, no_flows: bool, plot: str | None, title: str | None
) -> None:
    """Compute the equilibrium of GAME on parallel links, with a proved error bound.

    \b
    Examples:
      asrg solve examples/servers.csv
      asrg solve examples/queues.json --digits 100 --json
      asrg solve links.csv --players players.csv --no-flows --plot loads.svg
    """
    import solver
    from asrg_cli import destinations
    from asrg_cli.pages.solution import solution_page, solution_table
    from asrg_cli.progress import progress
    from asrg_cli.terminal import note

    if no_flows and output.csv:
        raise click.UsageError("--csv prints the flows, so it does not go with --no-flows.")
    destinations.prepare(plot=plot, inputs=source.files)
    with progress("Solving") as tell, source.loaded_to("solve") as game:
        result = solver.solve(
            game,
            digits=output.digits or JSON_DIGITS,
            method=method,
            flows=not no_flows,
            progress=lambda done, most: tell(f"step {done:,}" + (f" of {most:,}" if most else "")),
        )
    output.show(
        lambda _: result.to_dict(),
        lambda d: solution_page(result, d),
        table=lambda d: solution_table(result, d),
    )
    for remark in result.notes if output.csv else ():
        note(remark)
    destinations.save_picture(plot, result, title=title)
