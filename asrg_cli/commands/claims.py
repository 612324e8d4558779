"""`asrg claims`: the verdict on each checkable claim of the paper."""

import click

from asrg_cli import options
from asrg_cli.options import Output


@click.command()
@options.plot("the cost planes of both gadgets")
@options.title
@options.output(decimals=False)
def claims(output: Output, plot: str | None, title: str | None) -> None:
    """Decide each checkable claim of the paper's hardness proof, with exact evidence.

    The exit code is 0 once every claim is decided, whether it holds or fails.

    \b
    Examples:
      asrg claims
      asrg claims --plot cost-plane.pdf
    """
    import gadget
    import reduction
    from asrg_cli import destinations
    from asrg_cli.pages.hardness import claims_page
    from asrg_cli.progress import progress

    destinations.prepare(plot=plot)
    with progress("Checking the claims"):
        result = reduction.claims()
        names = ("paper-G", "repaired-G") if plot else ()
        planes = {name: reduction.fitness(gadget.builtin_game(name)) for name in names}
    output.show(lambda _: result.to_dict(), lambda _: claims_page(result))
    destinations.save_picture(plot, planes, title=title)
