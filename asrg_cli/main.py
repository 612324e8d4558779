"""The `asrg` command group, and the exit code for each way in which a command can end."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import click

from asrg_cli.commands import COMMANDS, LazyCommands
from asrg_cli.exits import exit_code_of


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        with _warnings_as_notes():
            code = exit_code_of(partial(super().invoke, ctx))
        ctx.exit(int(code))


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Print each InputWarning once on standard error, whatever Python's filters say."""
    from asrg.errors import InputWarning

    said, usual = set[str](), warnings.showwarning

    def show_warning(message: Warning | str, category: type[Warning], *place: Any) -> None:
        from asrg_cli.terminal import note

        if not issubclass(category, InputWarning):
            usual(message, category, *place)
        elif (text := str(message)) not in said:
            said.add(text)
            note(f"Warning: {text}")

    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = show_warning  # type: ignore[assignment]
        yield


def _print_version(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        from asrg.version import __version__

        click.echo(f"asrg {__version__}")
        ctx.exit()


@click.group(
    "asrg",
    cls=_Group,
    commands=LazyCommands(),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and exit.",
)
@click.pass_context
def main(ctx: click.Context) -> None:
    """Atomic splittable routing games: all equilibria, with proofs anyone can check.

    \b
    A GAME is a JSON, TOML, CSV or TNTP file, - for standard input, or one of:
      paper-T, paper-T-printed, paper-G, repaired-G, polynomial-G

    \b
    Examples:
      asrg audit paper-T --certificate T.json
      asrg check T.json --game paper-T
      asrg solve examples/servers.csv --plot loads.pdf
      asrg reduce 3 5 8 --out H.json && asrg decide H.json

    Exit codes: 0 done, 1 checked and found false, 2 bad input, 3 undecided.
    """
    from asrg.homes import require_ours

    require_ours(COMMANDS[str(ctx.invoked_subcommand)][0])
