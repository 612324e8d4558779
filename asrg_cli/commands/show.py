"""`asrg show`: a game as it was read."""

import click

from asrg_cli import options
from asrg_cli.options import Output, Source


@click.command()
@click.option("--out", metavar="FILE", help="Save the game as JSON or TOML.")
@click.option("--plain", is_flag=True, help="Put the parameters' values in, for --out and --json.")
@options.plot("the network")
@options.title
@options.network_picture
@options.output(decimals=False, csv=True)
@options.game
def show(
    source: Source,
    output: Output,
    out: str | None,
    plain: bool,
    plot: str | None,
    title: str | None,
    positions: str | None,
    cost_functions: bool | None,
) -> None:
    """Print the edges, the costs and the players of GAME, with every number exact.

    The file of --out is the same game in the plainest form, which the standalone checker reads.
    The tables of --csv read back as the game too.

    \b
    Examples:
      asrg show paper-T
      asrg show examples/servers.csv --out servers.json
      asrg show examples/braess-3.json --plot braess.pdf --title "Braess"
    """
    from asrg.capacities.room import require_room
    from asrg.errors import InputError
    from asrg.files.loading import save_game
    from asrg.files.text_files import path_text
    from asrg_cli import destinations
    from asrg_cli.listing.games import game_table, table_losses
    from asrg_cli.pages.game import game_page
    from asrg_cli.terminal import note

    destinations.prepare(out, plot=plot, inputs=(*source.files, positions))
    with source.loaded_to("draw") as game:
        look = destinations.network_look(plot, game, positions, cost_functions, source.name)
    try:
        require_room(game)
    except InputError as error:
        note(f"Warning: {error}")
    if out is not None:
        save_game(game, out, plain=plain)
        note(f"Wrote the game {path_text(out)}.")
    text = game_table(game) if output.csv else ""
    output.show(
        lambda _: game.to_dict(plain=plain), lambda _: game_page(game), table=lambda _: text
    )
    for loss in table_losses(game, text) if output.csv else ():
        note(f"Warning: {loss}.")
    destinations.save_picture(plot, game, title=title, **look)
