"""The arguments and options that several commands share. Importing this loads no mathematics."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from asrg.equilibrium import Equilibrium
    from asrg.game import Game
    from asrg_cli.blocks import Block

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

JSON_DIGITS = 30
_MOST_DIGITS = 100_000
_FORMS = ("json", "latex", "csv")


@dataclass(frozen=True)
class Source:
    """Where a game comes from: a built-in name, or a file and perhaps a second with the players."""

    name: str
    players: str | None = None
    encoding: str | None = None
    largest: int | None = None
    fleets: str | None = None
    toll_factor: str | None = None
    distance_factor: str | None = None
    parameters: dict[str, str] | None = None

    @property
    def files(self) -> tuple[str | None, ...]:
        """The files that are read, and so must not be written."""
        return self.name, self.players

    def load(self) -> Game:
        """Return the game. A built-in name means that game, even if a file has the name too."""
        from asrg.errors import InputError
        from asrg.files.builtin import BUILTIN_GAMES, builtin_path
        from asrg.files.loading import load_game
        from asrg_cli.progress import progress

        if self.name in BUILTIN_GAMES and (self.players or self.largest):
            raise InputError(
                f"{self.name} has its own players; those flags are for a file of edges"
            )
        path = builtin_path(self.name) if self.name in BUILTIN_GAMES else self.name
        with progress("Reading the game"):
            return load_game(path, **{name: getattr(self, name) for name in _DETAILS})

    @contextmanager
    def loaded_to(self, task: str) -> Iterator[Game]:
        """Give the game, and name its file if the task then refuses it."""
        from asrg.files.text_files import path_text
        from asrg.messages import located

        game = self.load()
        with located(f"cannot {task} {path_text(self.name)}"):
            yield game


_DETAILS = [each.name for each in fields(Source)[1:]]  # Each is a flag and a keyword of load_game.


@dataclass(frozen=True)
class Output:
    """The form that a result is printed in. `digits` is None unless the user chose them."""

    json: bool
    latex: bool
    digits: int | None
    csv: bool = False
    paths: bool = False

    def show(
        self,
        data: Callable[[int], Any],
        page: Callable[[int | None], Iterable[Block]],
        equilibria: Sequence[Equilibrium] = (),
        *,
        table: Callable[[int], str] | None = None,
    ) -> None:
        """Print the JSON data, the page or the CSV, each made on demand from the number of digits.

        --paths is about the `equilibria`, and so is --csv unless another `table` is given.
        """
        from asrg_cli import terminal
        from asrg_cli.listing.flows import add_paths, flow_rows, pathless_remark
        from asrg_cli.progress import update

        update(activity="Printing", news="")
        digits = self.digits or JSON_DIGITS
        if self.json:
            result = data(digits)
            add_paths(result, equilibria if self.paths else (), digits)
            terminal.write_json(result)
        elif self.csv:
            from asrg.files.flow_tables import flow_table_text

            rows = flow_rows(equilibria, paths=self.paths)
            text = table(digits) if table else flow_table_text(rows, digits, paths=self.paths)
            terminal.write(text, utf8=True)
        elif self.latex:
            from asrg_cli import latex

            terminal.write(latex.source(page(self.digits)))
        else:
            from asrg_cli import layout

            layout.write_page(page(self.digits))
        if self.paths and (remark := pathless_remark(equilibria)):
            terminal.note(remark)


def _all(*decorators: Decorator) -> Decorator:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _settings(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> dict[str, str] | None:
    values: dict[str, str] = {}
    for name, equals, value in (map(str.strip, text.partition("=")) for text in texts):
        if not equals or "=" in value or name in values:
            raise click.BadParameter(
                "write NAME=VALUE, as in --set K=7.1, once for each parameter."
            )
        values[name] = value
    return values or None


def source(declaration: Decorator) -> Decorator:
    """Add the given parameter `game` with the flags that say how to read it, as one `source`."""

    def decorate(command: Command) -> Command:
        @_all(
            declaration,
            click.option("--players", metavar="FILE", help="The players, if in a second file."),
            click.option("--encoding", metavar="NAME", help="The code page, such as cp1251."),
            click.option(
                "--largest",
                type=click.IntRange(1),
                metavar="N",
                help="Of a road network's trips, keep the N largest.",
            ),
            click.option(
                "--fleets",
                metavar="SHARES",
                help="Give fleets these shares of each trip, such as 0.3,0.2; the rest is selfish.",
            ),
            click.option("--toll-factor", metavar="F", help="The time that a toll of 1 is worth."),
            click.option("--distance-factor", metavar="F", help="The same for a length of 1."),
            click.option(
                "--set",
                "parameters",
                multiple=True,
                metavar="NAME=VALUE",
                callback=_settings,
                help="Give a parameter of the game this value.",
            ),
        )
        @wraps(command)
        def run(game: str | None, **rest: Any) -> Any:
            details = {name: rest.pop(name) for name in _DETAILS}
            if game is None and (given := [name for name, value in details.items() if value]):
                flag = given[0].replace("_", "-").replace("parameters", "set")
                raise click.UsageError(f"--{flag} needs a game.")
            return command(source=None if game is None else Source(game, **details), **rest)

        return run

    return decorate


def output(
    *, tables: bool = True, decimals: bool = True, csv: bool = False, flows: bool = False
) -> Decorator:
    """Add --json and, where they apply, --latex, --digits, --csv and --paths, as one `output`.

    A command that prints the `flows` of equilibria has both --csv and --paths.
    """
    declarations: list[Decorator] = [
        click.option("--json", is_flag=True, help="Print the result as JSON and nothing else.")
    ]
    if tables:
        declarations.append(click.option("--latex", is_flag=True, help="Print LaTeX tables."))
    if csv or flows:
        declarations.append(click.option("--csv", is_flag=True, help="Print one table as CSV."))
    if flows:
        declarations.append(
            click.option("--paths", is_flag=True, help="Give flows on paths, not on edges.")
        )
    if decimals:
        declarations.append(
            click.option(
                "--digits",
                type=click.IntRange(1, _MOST_DIGITS),
                metavar="D",
                help=f"Significant digits; by default 10 in tables and {JSON_DIGITS} in JSON.",
            )
        )

    def decorate(command: Command) -> Command:
        @_all(*declarations)
        @wraps(command)
        def run(digits: int | None = None, paths: bool = False, **rest: Any) -> Any:
            json, latex, csv = (rest.pop(form, False) for form in _FORMS)
            chosen = [f"--{f}" for f, on in zip(_FORMS, (json, latex, csv), strict=True) if on]
            if chosen[1:]:
                raise click.UsageError(f"Choose one of {' and '.join(chosen)}.")
            return command(output=Output(json, latex, digits, csv, paths), **rest)

        return run

    return decorate


def time_limit(seconds: float | None = 300) -> Decorator:
    """Add --time-limit. A command that takes `time_limit` gets it as a running Deadline."""
    return click.option(
        "--time-limit",
        type=float,
        default=seconds,
        show_default=True,
        metavar="S",
        help="End as undecided after this many seconds"
        + ("." if seconds else "; by default there is no limit."),
    )


def jobs(processes: int = 1) -> Decorator:
    """Add --jobs."""
    return click.option(
        "--jobs", default=processes, show_default=True, metavar="N", help="Work in N processes."
    )


def plot(subject: str) -> Decorator:
    """Add --plot."""
    return click.option("--plot", metavar="FILE", help=f"Draw {subject} (.png, .svg or .pdf).")


game = source(click.argument("game"))
certificate = click.option("--certificate", metavar="FILE", help="Write the proof to this file.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Search on this Dask cluster.")
title = click.option("--title", metavar="TEXT", help="The title of the picture.")
network_picture = _all(
    click.option("--positions", metavar="FILE", help="Draw each node at the x and y in this file."),
    click.option(
        "--cost-functions/--no-cost-functions",
        default=None,
        help="Write the costs on the picture, or leave them off.",
    ),
)
