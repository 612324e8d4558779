"""Read an expression in x from text. Nothing is executed, and nothing ambiguous is guessed."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction

from asrg.costs.expression import Expression, add, exp, log, multiply, power, raised, subexpressions
from asrg.costs.pieces import Formula, Pending, absolute, applied, greatest, least
from asrg.costs.syntax import SyntaxTree, syntax_tree
from asrg.errors import InputError
from asrg.limits import MAX_DEGREE, check_polynomial
from asrg.messages import quoted
from asrg.numbers.dates import refuse_date
from asrg.numbers.polynomials import MINUS_ONE, ONE, Polynomial, X, constant, polynomial
from asrg.numbers.rationals import as_fraction, height, parse_digits

_EXPANDED_TERM = re.compile(
    r"(^-?| [+-] )(?:([0-9]++)(?:/([1-9][0-9]*+)|\.([0-9]++))?(\*?x)?|(x))(?:(?<=x)\^([0-9]{1,4}))?"
)
_CONSTANTS = {"x": X, "e": exp(ONE)}
_OPERATIONS: dict[str, Callable[..., Expression]] = {
    "sum": add,
    "product": multiply,
    "negative": lambda operand: multiply(MINUS_ONE, operand),
    "divisor": lambda operand: raised(operand, MINUS_ONE),
    "power": raised,
    "exp": exp,
    "log": log,
    "ln": log,
    "log2": lambda argument: _logarithm(argument, 2),
    "log10": lambda argument: _logarithm(argument, 10),
    "sqrt": lambda argument: power(argument, Fraction(1, 2)),
}
_CHOICES: dict[str, Callable[..., Formula]] = {"max": greatest, "min": least, "abs": absolute}


def parse_expression(text: str, parameters: Mapping[str, Fraction] | None = None) -> Formula:
    """Read an expression such as `0.02x + 670`, `x²`, `4*(1 + 0.15*(x/20)^4)` or `1/(10 - x)`.

    With max, min or abs in it, the result is still to be resolved into pieces.

    >>> print(parse_expression("(x + 1)²/2"), "and", parse_expression("Kx", {"K": Fraction(7)}))
    1/2*x^2 + x + 1/2 and 7*x
    """
    refuse_date(text)
    values = parameters or {}
    try:
        return _expanded_polynomial(text) or _Evaluator(values).formula(syntax_tree(text, values))
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)}: {error}") from None


def _expanded_polynomial(text: str) -> Polynomial | None:
    """Read a polynomial as programs write it, by falling degree, ten times as fast as a tree."""
    coefficients: list[Fraction] = []
    position, previous = 0, MAX_DEGREE + 1
    while match := _EXPANDED_TERM.match(text, position):
        sign, whole, below, decimals, times_x, bare_x, exponent = match.groups("")
        degree = int(exponent or 1) if times_x or bare_x else 0
        if degree >= previous or (below and times_x == "x"):
            return None
        above = parse_digits(whole + decimals or "1") * (-1 if "-" in sign else 1)
        value = Fraction(above, parse_digits(below) if below else 10 ** len(decimals))
        coefficients = coefficients or [Fraction(0)] * (degree + 1)
        coefficients[degree] = value
        position, previous = match.end(), degree
        if position == len(text):
            return polynomial(coefficients)
    return None


def _logarithm(argument: Expression, base: int) -> Expression:
    return multiply(log(argument), power(log(constant(Fraction(base))), Fraction(-1)))


class _Evaluator:
    """Work out a syntax tree, and count the bits of all that is computed: they bound the time."""

    def __init__(self, parameters: Mapping[str, Fraction]) -> None:
        self.parameters = parameters
        self.bits = 0

    def formula(self, node: SyntaxTree) -> Formula:
        operands = [self.formula(operand) for operand in node.operands]
        result: Formula
        match node.kind:
            case "number":
                result = constant(as_fraction(node.text))
            case "parameter":
                result = constant(self.parameters[node.text])
            case "x" | "e":
                result = _CONSTANTS[node.kind]
            case "brackets":
                result = operands[0]
            case kind if kind in _CHOICES:
                return _CHOICES[kind](*operands)
            case "sum" | "product" | "negative" | "divisor":
                return applied(_OPERATIONS[node.kind], *operands)
            case kind:
                result = applied(_OPERATIONS[kind], *operands)
        for part in () if isinstance(result, Pending) else subexpressions(result):
            if isinstance(part, Polynomial):
                self.bits += sum(map(height, part.coefficients))
        check_polynomial(0, self.bits)
        return result
