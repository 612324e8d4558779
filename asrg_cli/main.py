"""The `asrg` command group. A command is loaded only when it is asked for."""

from collections.abc import Iterator, Mapping
from copy import copy
from functools import partial
from typing import Any

import click

from asrg_cli.commands import COMMANDS, declared
from asrg_cli.exits import Exit, exit_code_of


class _Commands(Mapping[str, click.Command]):
    def __getitem__(self, name: str) -> click.Command:
        if name not in COMMANDS:
            raise KeyError(name)
        command = copy(declared(name))
        command.callback = partial(_supervised, name)
        return command

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


def _supervised(name: str, /, **options: Any) -> int:
    from asrg_cli.supervisor import run_command

    return run_command(name, options)


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, summary) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            code = exit_code_of(partial(super().invoke, ctx))
        except KeyboardInterrupt:
            click.echo("Undecided: the work was interrupted.", err=True)
            code = Exit.UNDECIDED
        ctx.exit(int(code))


def _print_version(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        from asrg.version import __version__

        click.echo(f"asrg {__version__}")
        ctx.exit()


@click.group(
    "asrg",
    cls=_Group,
    commands=_Commands(),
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
