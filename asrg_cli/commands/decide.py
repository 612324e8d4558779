"""`asrg decide`: whether some equilibrium keeps every player within a bound."""

import click

from asrg_cli import options
from asrg_cli.exits import Exit
from asrg_cli.options import Output, Source


@click.command()
@click.option("--bound", metavar="C", help="The bound; by default the game's own.")
@click.option("--weights", metavar="W,W,...", help="Assert the instance; or a file of weights.")
@click.option("--target", metavar="T", help="Its target; by default half the total.")
@click.option("--witness", is_flag=True, help="Show the equilibrium that makes a yes.")
@options.certificate
@options.time_limit()
@options.jobs()
@options.plot("H as a chain of copies")
@options.title
@options.output(flows=True)
@options.game
def decide(
    source: Source,
    output: Output,
    bound: str | None,
    weights: str | None,
    target: str | None,
    witness: bool,
    certificate: str | None,
    time_limit: float,
    jobs: int,
    plot: str | None,
    title: str | None,
) -> Exit:
    """Decide whether GAME has an equilibrium in which nobody pays more than the bound.

    Yes and no both give exit code 0. If GAME is an instance of the reduction, its SUBSET-SUM is
    solved too, and a different answer gives exit code 1. If it nearly is one, the first difference
    is named. With --weights, the exit code is 1 unless it is that instance. If a certificate is
    asked for and none can be written, the exit code is 3.

    \b
    Examples:
      asrg decide H.json --certificate decision.json
      asrg decide H.json --weights 3,5,9 --target 8
      asrg decide examples/pigou.json --bound 7/18 --witness
    """
    import reduction
    from asrg.errors import InputError
    from asrg_cli import destinations
    from asrg_cli.pages.hardness import decision_page
    from asrg_cli.progress import progress, search_news
    from asrg_cli.terminal import note
    from reduction.weights import as_target, as_weights, names_a_file, split_weights

    if weights is None and target is not None:
        raise click.UsageError("--target needs --weights.")
    is_file = weights is not None and names_a_file(weights)
    inputs = (*source.files, weights if is_file else None)
    destinations.prepare(certificate, plot=plot, inputs=inputs)
    meant = None
    if weights is not None:
        meant = reduction.load_weights(weights) if is_file else as_weights(split_weights([weights]))
        as_target(target, meant)  # A bad one is no fault of the game's file.
    with progress("Deciding") as tell, source.loaded_to("decide") as game:
        if bound is None and game.bound is None:
            raise InputError("the game has no 'bound'; give one with --bound C")
        result = reduction.decide(
            game,
            bound=bound,
            weights=meant,
            target=target,
            time_limit=time_limit,
            jobs=jobs,
            progress=lambda state: tell(search_news(state)),
        )
    lack = result.uncertified or "the result is undecided"
    destinations.save_certificate(certificate, result.certificate, lack)
    in_full = witness or output.latex or output.paths or output.digits is not None
    output.show(
        lambda d: result.to_dict(digits=d),
        lambda d: decision_page(result, d, witness=in_full, paths=output.paths),
        [result.witness] if result.witness else [],
    )
    if output.csv:
        note(str(result))
    destinations.save_picture(plot, result, title=title)
    if result.agrees is False or (meant and result.not_an_instance):
        return Exit.FALSE
    is_lacking = certificate is not None and result.certificate is None
    is_lacking |= meant is not None and result.weights is None
    return Exit.UNDECIDED if result.answer is None or is_lacking else Exit.DONE
