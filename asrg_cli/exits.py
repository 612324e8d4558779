"""The exit codes, on which users' scripts rely."""

from enum import IntEnum


class Exit(IntEnum):
    """How a command ended."""

    DONE = 0
    FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 70
