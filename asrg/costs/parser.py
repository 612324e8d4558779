"""Read an expression in x from text. Nothing is executed, and nothing ambiguous is guessed."""

import re
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from asrg.costs.expression import Expression, add, exp, log, multiply, power, raised, subexpressions
from asrg.costs.pieces import Formula, Pending, absolute, applied, greatest, least
from asrg.errors import InputError
from asrg.limits import MAX_DEGREE, MAX_NESTING, MAX_TOKENS, check_polynomial
from asrg.messages import quoted, suggestion
from asrg.numbers.polynomials import MINUS_ONE, ONE, Polynomial, X, constant, polynomial
from asrg.numbers.rationals import DECIMAL_PATTERN, TO_ASCII, as_fraction, height, parse_digits

_SIGNS = TO_ASCII | str.maketrans("·⋅∙•×∗÷𝑥", "******/x")
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL_PATTERN}|[¼-¾⅐-⅞])"
    r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴-⁹]+)"
    r"|(?P<name>x(?=(?:e|exp|log|ln|sqrt)\b)|log10|log2|[^\W\d²³¹⁰-⁹¼-¾⅐-⅞]+|√)"
    r"|(?P<sign>\*\*|\S)",
    re.IGNORECASE,
)
_EXPANDED_TERM = re.compile(
    r"(^-?| [+-] )(?:([0-9]++)(?:/([1-9][0-9]*+)|\.([0-9]++))?(\*?x)?|(x))(?:(?<=x)\^([0-9]{1,4}))?"
)
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_CONSTANTS = {"x": X, "e": exp(ONE)}
_FUNCTIONS: dict[str, Callable[[Expression], Expression]] = {
    "exp": exp,
    "log": log,
    "ln": log,
    "log2": lambda argument: _logarithm(argument, 2),
    "log10": lambda argument: _logarithm(argument, 10),
    "sqrt": lambda argument: power(argument, Fraction(1, 2)),
}


_EXTREMES = {"max": greatest, "min": least}


def parse_expression(text: str) -> Formula:
    """Read an expression such as `0.02x + 670`, `x²`, `4*(1 + 0.15*(x/20)^4)` or `1/(10 - x)`.

    With max, min or abs in it, the result is still to be resolved into pieces.

    >>> print(parse_expression("(x + 1)²/2"))
    1/2*x^2 + x + 1/2
    """
    try:
        return _expanded_polynomial(text) or _Parser(text).whole()
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)}: {error}") from None


def _expanded_polynomial(text: str) -> Polynomial | None:
    """Read a polynomial as programs write it, by falling degree, ten times as fast as _Parser."""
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


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


class _Parser:
    """Recursive descent, with a method for each level of precedence."""

    def __init__(self, text: str) -> None:
        self.tokens: list[_Token] = []
        for match in _TOKEN.finditer(text.translate(_SIGNS)):
            if len(self.tokens) == MAX_TOKENS:
                raise InputError(f"it is past the size limit of {MAX_TOKENS:,} numbers and signs")
            self.tokens.append(_Token(match.lastgroup or "", match[0], *match.span()))
        self.tokens.append(_Token("end", "", len(text), len(text)))
        self.position = 0
        self.depth = 0
        self.bits = 0  # Of all that has been computed, which bounds the time taken.

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *texts: str) -> str | None:
        """Pass over the next token and return its text, if it is one of these."""
        if (text := self.next.text) not in texts:
            return None
        self.position += 1
        return text

    def whole(self) -> Formula:
        if self.next.kind == "end":
            raise InputError("it is empty")
        expression = self.sum()
        if self.next.kind != "end":
            raise self.unexpected("an operator")
        return expression

    def sum(self) -> Formula:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return applied(add, *terms)

    def product(self) -> Formula:
        factors: list[Formula] = [self.signs(), self.power()]
        divided = False
        while (operator := self.take("*", "/")) or self.factor_follows():
            if divided and not operator:
                raise InputError(
                    "a product with no '*' after a '/' can be read two ways; "
                    "for 1/2x write x/2 or 1/(2*x)"
                )
            divided = operator == "/"
            sign, factor = self.signs(), self.power()
            factors += sign, applied(raised, factor, MINUS_ONE) if divided else factor
        return applied(multiply, *(factor for factor in factors if factor is not ONE))

    def factor_follows(self) -> bool:
        """Tell whether a product goes on without its sign, as in 2x and x(x + 1)."""
        return self.next.kind == "name" or self.next.text in _BRACKETS

    def signs(self) -> Polynomial:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        return MINUS_ONE if negative else ONE

    def power(self) -> Formula:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"it is nested past the limit of {MAX_NESTING} levels")
        result = self.atom()
        if (token := self.next).kind == "superscript":
            self.position += 1
            exponent = as_fraction(unicodedata.normalize("NFKC", token.text))
            result = applied(raised, result, constant(exponent))
        elif self.take("^", "**"):
            result = applied(raised, result, applied(multiply, self.signs(), self.power()))
            last = self.tokens[self.position - 1]
            if last.kind == "number" and self.next[1:3] in (("x", last.end), ("X", last.end)):
                raise InputError(
                    "an x straight after an exponent can be read two ways; "
                    "for e^2x write e^(2*x) or e^2*x"
                )
        self.depth -= 1
        for node in () if isinstance(result, Pending) else subexpressions(result):
            if isinstance(node, Polynomial):
                self.bits += sum(map(height, node.coefficients))
        check_polynomial(0, self.bits)
        return result

    def atom(self) -> Formula:
        token = self.next
        if token.kind == "number":
            self.position += 1
            return constant(as_fraction(unicodedata.normalize("NFKC", token.text)))
        if token.kind != "name":
            return self.bracketed("a number, x or '('")
        self.position += 1
        name = token.text.lower()
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        if name == "√":
            radicand = self.power()
            if self.factor_follows():
                raise InputError("a product after '√' can be read two ways; write sqrt(...)")
            return applied(_FUNCTIONS["sqrt"], radicand)
        if name in _FUNCTIONS:
            return applied(_FUNCTIONS[name], self.bracketed(f"'(' after {name}"))
        if name == "abs":
            return absolute(self.bracketed("'(' after abs"))
        if name in _EXTREMES:
            return _EXTREMES[name](*self.alternatives(name))
        known = [*_FUNCTIONS, "max"] if name[1:] else []
        raise InputError(
            f"{quoted(token.text)} is unknown{suggestion(name, known)}; "
            "the variable is x, and the functions are exp, log, sqrt and max"
        )

    def bracketed(self, expected: str) -> Formula:
        if not (opening := self.take(*_BRACKETS)):
            raise self.unexpected(expected)
        inside = self.sum()
        if not self.take(_BRACKETS[opening]):
            raise self.unexpected(f"'{_BRACKETS[opening]}'")
        return inside

    def alternatives(self, name: str) -> list[Formula]:
        if not (opening := self.take(*_BRACKETS)):
            raise self.unexpected(f"'(' after {name}")
        terms = [self.sum()]
        separator = ";" if self.next.text == ";" else ","
        while self.take(separator):
            terms.append(self.sum())
        if not self.take(_BRACKETS[opening]):
            raise self.unexpected(f"'{separator}' or '{_BRACKETS[opening]}'")
        if len(terms) == 1:
            raise InputError(f"{name} needs two terms or more, as in max(x, 3*x - 2)")
        return terms

    def unexpected(self, expected: str) -> InputError:
        token = self.next
        if token.kind == "end":
            return InputError(f"it ends where {expected} should follow")
        advice = "; write numbers with a decimal point and no commas" if token.text == "," else ""
        return InputError(
            f"expected {expected} at character {token.start + 1}, not {quoted(token.text)}{advice}"
        )
