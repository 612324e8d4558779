"""`asrg solve`: one equilibrium of any network."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import JSON_DIGITS, Output, Source

if TYPE_CHECKING:
    from asrg.workers.deadline import TimeLimit
    from solver import NetworkSolution, Solution


@click.command()
@click.option(
    "--gap",
    default="1e-10",
    show_default=True,
    metavar="G",
    help="On a network, search until the relative gap is proved to be at most G.",
)
@click.option(
    "--method",
    type=click.Choice(["newton", "players", "types"]),
    default="newton",
    show_default=True,
    help="For parallel links. The paper's algorithms, players and types, take exponential time.",
)
@click.option("--no-flows", is_flag=True, help="Leave out each player's flow on each link.")
@options.certificate
@options.time_limit(None)
@options.plot("the loads")
@options.title
@options.network_picture
@options.output(csv=True)
@options.game
def solve(
    source: Source,
    output: Output,
    gap: str,
    method: str,
    no_flows: bool,
    certificate: str | None,
    time_limit: TimeLimit,
    plot: str | None,
    title: str | None,
    positions: str | None,
    cost_functions: bool | None,
) -> Exit:
    """Compute one equilibrium of GAME, with a proved bound on what each player could still gain.

    If the gap is not reached, the best flow is printed all the same (exit code 3). On parallel
    links the equilibrium is computed to any number of digits, with a proved error bound.

    \b
    Examples:
      asrg solve examples/commute.toml --certificate proof.json
      asrg solve net.tntp --players trips.tntp --fleets 0.3,0.2,0.1
      asrg solve examples/queues.json --digits 100 --json
      asrg solve links.csv --players players.csv --no-flows --plot loads.svg
    """
    from dataclasses import replace

    import solver
    from asrg.scope import is_plain_parallel
    from asrg.workers.reporting import taking_interims
    from asrg_cli import destinations
    from asrg_cli.progress import progress

    if no_flows and output.csv:
        raise click.UsageError("--csv prints the flows, so it does not go with --no-flows.")
    destinations.prepare(certificate, plot=plot, inputs=(*source.files, positions))
    with progress("Solving") as tell, source.loaded_to("solve") as game:
        parallel = is_plain_parallel(game)
        if parallel and (positions or cost_functions):
            raise click.UsageError(
                "Parallel links are drawn as bars, without --positions or --cost-functions."
            )
        look = (
            {}
            if parallel
            else destinations.network_look(plot, game, positions, cost_functions, source.name)
        )
        present = partial(_present, output, certificate, plot, {"title": title, **look})
        with taking_interims(solver.NetworkSolution, present):
            result = solver.solve(
                game,
                digits=output.digits or JSON_DIGITS,
                method=method,
                flows=not no_flows or (parallel and certificate is not None),
                gap=gap,
                progress=lambda done, most: tell(_news(done, most, parallel)),
                time_limit=time_limit,
            )
    if no_flows and result.flows is not None:
        return present(replace(result, flows=None), result)
    return present(result)


def _news(done: int, most: int | None, parallel: bool) -> str:
    if parallel:
        return f"step {done:,}" + (f" of {most:,}" if most else "")
    return f"the relative gap is below 1e-{done}" if done else "the relative gap is above 0.1"


def _present(
    output: Output,
    certificate: str | None,
    plot: str | None,
    look: dict[str, Any],
    result: Solution | NetworkSolution,
    with_flows: Solution | NetworkSolution | None = None,
) -> Exit:
    from asrg_cli import destinations
    from asrg_cli.pages.solution import solution_page, solution_table
    from asrg_cli.terminal import note
    from solver import Solution

    if certificate is not None:
        lack = "the checker does not take these costs"
        destinations.save_certificate(certificate, (with_flows or result).certificate, lack)
    output.show(
        lambda _: result.to_dict(),
        lambda d: solution_page(result, d),
        table=lambda d: solution_table(result, d),
    )
    for remark in result.notes if output.csv else ():
        note(remark)
    destinations.save_picture(plot, result, **look)
    return Exit.DONE if isinstance(result, Solution) or result.converged else Exit.UNDECIDED
