"""The two ways in which asrg declines to answer, and the way in which it voices a doubt."""


class InputError(ValueError):
    """The input is wrong. The message names the place and the cause."""


class UndecidedError(ArithmeticError):
    """The input is fine, but a limit was reached before the question was decided."""


class InputWarning(UserWarning):
    """The input was read, but a part of it was passed over, guessed at, or is of no use."""
