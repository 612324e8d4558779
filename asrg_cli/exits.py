"""The exit codes, on which users' scripts rely, and the one for each way a command can end."""

from collections.abc import Callable
from enum import IntEnum

import click


class Exit(IntEnum):
    """How a command ended."""

    DONE = 0
    FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70


def exit_code_of(command: Callable[[], int | None]) -> int:
    """Run a command, and explain on standard error whatever stops it. Click's own errors pass."""
    try:
        return int(command() or Exit.DONE)
    except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
        raise
    except KeyboardInterrupt:
        click.echo("Undecided: interrupted.", err=True)
        return Exit.UNDECIDED
    except Exception as error:
        return _explain(error)


def _explain(error: Exception) -> Exit:
    import traceback

    from asrg.errors import InputError, UndecidedError
    from asrg.homes import HiddenPackageError
    from asrg_cli.terminal import note

    match error:
        case InputError() | HiddenPackageError():
            note(f"Error: {error}")
            return Exit.BAD_INPUT
        case UndecidedError() | MemoryError():
            note(f"Undecided: {str(error) or 'the memory ran out'}")
            return Exit.UNDECIDED
    # Python's own exit code 1 would read as "checked and found false".
    traceback.print_exception(error)
    note("This is a fault in asrg, not a verdict on the input.")
    return Exit.FAULT
