"""The two ways in which asrg declines to answer."""


class InputError(ValueError):
    """The input is wrong. The message names the place and the cause."""


class UndecidedError(ArithmeticError):
    """The input is fine, but a limit was reached before the question was decided."""
