"""Read a sympy expression by walking its tree."""

import sys
from collections.abc import Callable
from typing import Any

from asrg.costs.expression import add, exp, log, multiply, raised
from asrg.costs.pieces import Formula, absolute, applied, greatest, least
from asrg.errors import InputError
from asrg.limits import MAX_NESTING
from asrg.messages import quoted
from asrg.numbers.polynomials import ONE, X, constant
from asrg.numbers.rationals import as_fraction


def is_symbolic(value: object) -> bool:
    """Tell whether a value is sympy's, without paying for the import if nobody has made it."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def from_sympy(value: Any, depth: int = 0) -> Formula:
    """Convert a sympy expression in a symbol named x."""
    import sympy

    if depth > MAX_NESTING:
        raise InputError(f"the expression is nested past the limit of {MAX_NESTING} levels")
    if isinstance(value, sympy.Poly):
        return from_sympy(value.as_expr())
    if isinstance(value, sympy.Rational | sympy.Float):
        return constant(as_fraction(value))
    if isinstance(value, sympy.Symbol):
        if value.name.lower() != "x":
            raise InputError(f"{quoted(value.name)} is unknown; the variable is x")
        return X
    if value is sympy.E:
        return exp(ONE)
    choices: dict[type, Callable[..., Formula]] = {
        sympy.Max: greatest,
        sympy.Min: least,
        sympy.Abs: absolute,
    }
    if type(value) in choices:
        return choices[type(value)](*(from_sympy(each, depth + 1) for each in value.args))
    operations: dict[type, Any] = {
        sympy.Add: add,
        sympy.Mul: multiply,
        sympy.Pow: raised,
        sympy.exp: exp,
        sympy.log: log,
    }
    if type(value) not in operations or (isinstance(value, sympy.log) and len(value.args) > 1):
        raise InputError(
            f"sympy's {type(value).__name__} cannot be part of a cost; "
            "use rational numbers, x, arithmetic, exp, log and Max"
        )
    return applied(operations[type(value)], *(from_sympy(each, depth + 1) for each in value.args))


def sympy_pieces(value: Any) -> list[tuple[object, object]]:
    """List (upper end, expression) for each branch of a Piecewise, or for any other expression."""
    import sympy

    if not isinstance(value, sympy.Piecewise):
        return [(None, value)]
    pieces: list[tuple[object, object]] = []
    for branch, condition in value.args:
        if condition is sympy.true:
            pieces.append((None, branch))
        elif hasattr(condition, "lts") and from_sympy(condition.lts) == X:
            pieces.append((condition.gts, branch))
        else:
            raise InputError("each condition of a Piecewise must be x <= a number, the last True")
    return pieces
