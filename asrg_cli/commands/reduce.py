"""`asrg reduce`: the game H for a SUBSET-SUM instance."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import click

from asrg_cli import options
from asrg_cli.options import Output, Source


# Unknown options are let through so that "-3" is a weight, which the library refuses by name.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, metavar="WEIGHT...")
@click.option("--weights", metavar="FILE", help="Read the weights from this file.")
@click.option("--target", metavar="T", help="The sum to reach; by default half the total.")
@options.source(
    click.option(
        "--gadget",
        "game",
        default="repaired-G",
        show_default=True,
        metavar="GAME",
        help="The gadget to copy.",
    )
)
@click.option("--out", required=True, metavar="FILE", help="Write H to this JSON or TOML file.")
@options.time_limit()
@options.plot("H as a chain of copies")
@options.title
@options.output(tables=False, decimals=False)
def reduce(
    words: Sequence[str],
    weights: str | None,
    target: str | None,
    source: Source,
    out: str,
    time_limit: float,
    output: Output,
    plot: str | None,
    title: str | None,
) -> None:
    """Build the game H, with its bound, for the weights and the target.

    H has an equilibrium in which nobody pays more than the bound if and only if some of the
    weights sum to the target. With an unfit gadget that can fail, and a warning says so. A file
    holds weights one a line, or separated by commas or spaces.

    \b
    Examples:
      asrg reduce 3 5 8 --out H.json
      asrg reduce 3,5,9 --target 8 --out H.json
      asrg reduce --weights weights.txt --target 1000 --out H.json
      asrg reduce 1 2 --gadget paper-G --out wrong.json
    """
    import reduction
    from asrg.files.loading import save_game
    from asrg_cli import destinations, terminal
    from asrg_cli.pages.hardness import reduction_page
    from asrg_cli.progress import progress
    from reduction.weights import split_weights

    path = _weights_file(words, weights)
    destinations.prepare(out, plot=plot, inputs=(*source.files, path))
    with progress("Building H"):
        result = reduction.reduce(
            split_weights(words) if path is None else reduction.load_weights(path),
            target=target,
            gadget=source.load(),
            time_limit=time_limit,
        )
        save_game(result.game, out)
    for warning in result.warnings:
        terminal.note(f"Warning: {warning}.")
    output.show(lambda d: result.to_dict(digits=d), lambda _: reduction_page(result, out))
    destinations.save_picture(plot, result, title=title)


def _weights_file(words: Sequence[str], option: str | None) -> str | None:
    """Return the file of weights: that of --weights, or a lone argument that is no number."""
    from reduction.weights import names_a_file

    for word in words:
        if re.match(r"--|-[A-Za-z]", word):
            known = [name for each in reduce.params for name in each.opts]
            raise click.NoSuchOption(word, possibilities=get_close_matches(word, known))
    if option is not None and words:
        raise click.UsageError("Give the weights as arguments or with --weights, not both.")
    return words[0] if len(words) == 1 and names_a_file(words[0]) else option
