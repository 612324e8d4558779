"""`asrg verify`: whether a given flow is an equilibrium."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source


@click.command()
@click.option(
    "--tolerance", default="0", metavar="T", help="Allow each number in FLOW an error of up to T."
)
@click.option(
    "--gap", metavar="G", help="Pass a nearly feasible flow whose relative gap is at most G."
)
@click.option(
    "--equilibrium",
    type=click.IntRange(1),
    metavar="N",
    help="Take the Nth, if FLOW lists several equilibria.",
)
@options.time_limit()
@options.output(tables=False)
@options.game
@click.argument("flow")
def verify(
    source: Source,
    output: Output,
    flow: str,
    tolerance: str,
    gap: str | None,
    equilibrium: int | None,
    time_limit: float,
) -> Exit:
    """Decide exactly whether FLOW is an equilibrium of GAME.

    If it is not, say who gains by moving where (exit code 1), and bound each player's regret and
    the relative gap. FLOW is a file like {"flows": {"a": {"road": "1/3", "ferry": "1/6"}}}, or
    what a command printed under --json or --csv. For a game of one player, the totals on the
    edges will do.

    \b
    Examples:
      asrg verify examples/pigou.json flow.json
      asrg verify paper-T rounded-table.json --tolerance 0.01
      asrg verify paper-T audit.json --equilibrium 2
      asrg verify net.tntp flow.tntp --players trips.tntp --fleets 0
    """
    import gadget
    from asrg.files.loading import load_flow
    from asrg.files.text_files import path_text
    from asrg_cli.pages.verification import verification_page
    from asrg_cli.progress import progress

    flows = load_flow(flow, equilibrium=equilibrium)
    with progress("Verifying"), source.loaded_to(f"verify {path_text(flow)} in") as game:
        result = gadget.verify(game, flows, tolerance=tolerance, gap=gap, time_limit=time_limit)
    output.show(lambda d: result.to_dict(digits=d), lambda d: verification_page(result, game, d))
    return {True: Exit.DONE, False: Exit.FALSE, None: Exit.UNDECIDED}[result.equilibrium]
