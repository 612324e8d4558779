"""`asrg decide`: whether some equilibrium keeps every player within a bound."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source


@click.command(short_help="Decide whether an equilibrium keeps all within a bound.")
@click.option("--bound", metavar="C", help="The bound; by default the game's own.")
@options.time_limit()
@options.jobs()
@options.output()
@options.game
def decide(source: Source, output: Output, bound: str | None, time_limit: float, jobs: int) -> Exit:
    """Decide whether GAME has an equilibrium in which nobody pays more than the bound.

    Yes and no both give exit code 0. If GAME is an instance of the reduction, its SUBSET-SUM is
    solved too, and a different answer gives exit code 1.

    \b
    Examples:
      asrg decide H.json
      asrg decide examples/pigou.json --bound 7/18 --json
    """
    import reduction
    from asrg_cli.pages.hardness import decision_page
    from asrg_cli.progress import progress, search_news

    with progress("Deciding") as tell, source.loaded_to("decide") as game:
        result = reduction.decide(
            game,
            bound=bound,
            time_limit=time_limit,
            jobs=jobs,
            progress=lambda state: tell(search_news(state)),
        )
    output.show(lambda d: result.to_dict(digits=d), lambda d: decision_page(result, d))
    if result.answer is None:
        return Exit.UNDECIDED
    return Exit.FALSE if result.agrees is False else Exit.DONE
