"""The exit codes, on which users' scripts rely, and the one for each way a command can end."""

from collections.abc import Callable
from enum import IntEnum

import click

from asrg.errors import InputError, UndecidedError


class Exit(IntEnum):
    """How a command ended."""

    DONE = 0
    FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70


def exit_code_of(command: Callable[[], int | None]) -> int:
    """Run a command, and explain bad input or a fault on standard error.

    Click's own errors pass, and so does whatever leaves the command undecided.
    """
    try:
        return int(command() or Exit.DONE)
    except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
        raise
    except (UndecidedError, MemoryError):
        raise
    except Exception as error:
        return _explain(error)


def _explain(error: Exception) -> Exit:
    import traceback

    from asrg.homes import HiddenPackageError
    from asrg_cli.terminal import note, write_error

    if isinstance(error, InputError | HiddenPackageError):
        note(f"Error: {error}")
        return Exit.BAD_INPUT
    # Python's own exit code 1 would read as "checked and found false".
    write_error("".join(traceback.format_exception(error)))
    note("This is a fault in asrg, not a verdict on the input.")
    return Exit.FAULT
