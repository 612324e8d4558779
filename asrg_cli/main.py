"""The `asrg` command group, and the exit code for each way in which a command can end."""

from functools import partial
from typing import Any

import click

from asrg_cli.commands.audit import audit
from asrg_cli.commands.check import check
from asrg_cli.commands.claims import claims
from asrg_cli.commands.decide import decide
from asrg_cli.commands.export import export
from asrg_cli.commands.fitness import fitness
from asrg_cli.commands.prove import prove
from asrg_cli.commands.reduce import reduce
from asrg_cli.commands.solve import solve
from asrg_cli.commands.states import states
from asrg_cli.commands.sweep import sweep
from asrg_cli.commands.verify import verify
from asrg_cli.exits import exit_code_of
from asrg_cli.time_limits import limited

_COMMANDS = (
    audit,
    solve,
    verify,
    sweep,
    export,
    check,
    prove,
    states,
    claims,
    fitness,
    reduce,
    decide,
)


class _Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        ctx.exit(int(exit_code_of(partial(super().invoke, ctx))))


def _print_version(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        from asrg.version import __version__

        click.echo(f"asrg {__version__}")
        ctx.exit()


@click.group(
    "asrg",
    cls=_Group,
    commands=[*map(limited, _COMMANDS)],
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
def main() -> None:
    """Atomic splittable routing games: all equilibria, with proofs anyone can check.

    \b
    A GAME is a JSON, TOML or CSV file, or one of these names:
      paper-T, paper-T-printed, paper-G, repaired-G

    \b
    Examples:
      asrg audit paper-T --certificate T.json
      asrg check T.json --game paper-T
      asrg solve examples/servers.csv --plot loads.pdf
      asrg reduce 3 5 8 --out H.json && asrg decide H.json

    Exit codes: 0 done, 1 checked and found false, 2 bad input, 3 undecided.
    """
