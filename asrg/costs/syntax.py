"""The syntax tree of an expression, just as it was typed: nothing is worked out or reordered.

`parser.py` evaluates such a tree. It also tells how a parameter enters, and what to typeset.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import NamedTuple

from asrg.errors import InputError
from asrg.limits import MAX_NESTING, MAX_TOKENS
from asrg.messages import listed, quoted, suggestion
from asrg.numbers.rationals import DECIMAL_PATTERN, TO_ASCII

FUNCTIONS = ("exp", "log", "ln", "log2", "log10", "sqrt", "abs")
EXTREMES = ("max", "min")

_SIGNS = TO_ASCII | str.maketrans("·⋅∙•×∗÷𝑥", "******/x")
_LETTER = r"[^\W\d²³¹⁰-⁹¼-¾⅐-⅞]"
_BRACKETS = {"(": ")", "[": "]", "{": "}"}


class SyntaxTree(NamedTuple):
    """A leaf with its `text`, or an operation on its `operands`.

    The leaves are "number", "parameter", "x" and "e". The operations are "sum", "product", "power",
    "brackets", "negative", "divisor" (a factor after a '/'), and the FUNCTIONS and EXTREMES.
    """

    kind: str
    operands: tuple["SyntaxTree", ...] = ()
    text: str = ""


def syntax_tree(text: str, parameters: Collection[str] = ()) -> SyntaxTree:
    """Return the tree of an expression in x and in the parameters of these names.

    >>> [node.kind for node in syntax_tree("Kx/2", ["K"]).operands]
    ['parameter', 'x', 'divisor']
    """
    return _Parser(text, tuple(parameters)).whole()


def nodes(tree: SyntaxTree) -> Iterator[SyntaxTree]:
    """Yield every node of a tree."""
    yield tree
    for operand in tree.operands:
        yield from nodes(operand)


@lru_cache(maxsize=16)
def _token_pattern(parameters: tuple[str, ...]) -> re.Pattern[str]:
    """A parameter's name ends where no letter or digit follows but an x, as in `ax + b`."""
    names = "|".join(map(re.escape, sorted(parameters, key=len, reverse=True))) or "(?!)"
    return re.compile(
        rf"(?P<number>{DECIMAL_PATTERN}|[¼-¾⅐-⅞])"
        r"|(?P<superscript>[⁺⁻]?[⁰¹²³⁴-⁹]+)"
        rf"|(?P<parameter>(?!max\b)(?-i:{names})(?=x?(?!{_LETTER}|[0-9])))"
        rf"|(?P<name>x(?=(?:e|exp|log|ln|sqrt)\b)|log10|log2|{_LETTER}+|√)"
        r"|(?P<sign>\*\*|\S)",
        re.IGNORECASE,
    )


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def _joined(kind: str, operands: list[SyntaxTree]) -> SyntaxTree:
    return SyntaxTree(kind, tuple(operands)) if operands[1:] else operands[0]


def _number(text: str) -> SyntaxTree:
    return SyntaxTree("number", text=unicodedata.normalize("NFKC", text).translate(TO_ASCII))


class _Parser:
    """Recursive descent, with a method for each level of precedence."""

    def __init__(self, text: str, parameters: tuple[str, ...]) -> None:
        self.tokens: list[_Token] = []
        for match in _token_pattern(parameters).finditer(text.translate(_SIGNS)):
            if len(self.tokens) == MAX_TOKENS:
                raise InputError(f"it is past the size limit of {MAX_TOKENS:,} numbers and signs")
            self.tokens.append(_Token(match.lastgroup or "", match[0], *match.span()))
        self.tokens.append(_Token("end", "", len(text), len(text)))
        self.parameters = parameters
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self, *texts: str) -> str | None:
        """Pass over the next token and return its text, if it is one of these."""
        if (text := self.next.text) not in texts:
            return None
        self.position += 1
        return text

    def whole(self) -> SyntaxTree:
        if self.next.kind == "end":
            raise InputError("it is empty")
        tree = self.sum()
        if self.next.kind != "end":
            raise self.unexpected("an operator")
        return tree

    def sum(self) -> SyntaxTree:
        terms: list[SyntaxTree] = []
        while not terms or self.next.text in ("+", "-"):
            terms.append(
                SyntaxTree("negative", (self.product(),)) if self.minus() else self.product()
            )
        return _joined("sum", terms)

    def product(self) -> SyntaxTree:
        factors = [self.power()]
        divided = False
        while (operator := self.take("*", "/")) or self.factor_follows():
            if divided and not operator:
                raise InputError(
                    "a product with no '*' after a '/' can be read two ways; "
                    "for 1/2x write x/2 or 1/(2*x)"
                )
            divided = operator == "/"
            factor = self.signed_power()
            factors.append(SyntaxTree("divisor", (factor,)) if divided else factor)
        return _joined("product", factors)

    def factor_follows(self) -> bool:
        """Tell whether a product goes on without its sign, as in 2x and x(x + 1)."""
        return self.next.kind in ("name", "parameter") or self.next.text in _BRACKETS

    def minus(self) -> bool:
        """Pass over any signs, and tell whether they make a minus."""
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        return negative

    def signed_power(self) -> SyntaxTree:
        return SyntaxTree("negative", (self.power(),)) if self.minus() else self.power()

    def power(self) -> SyntaxTree:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"it is nested past the limit of {MAX_NESTING} levels")
        result = self.atom()
        if (token := self.next).kind == "superscript":
            self.position += 1
            result = SyntaxTree("power", (result, _number(token.text)))
        elif self.take("^", "**"):
            result = SyntaxTree("power", (result, self.signed_power()))
            last = self.tokens[self.position - 1]
            adjoins = last.kind in ("number", "parameter") and self.next.start == last.end
            if adjoins and (self.next.text in ("x", "X") or self.next.kind == "parameter"):
                raise InputError(
                    f"{'an x' if self.next.kind == 'name' else 'a name'} straight after an "
                    "exponent can be read two ways; for e^2x write e^(2*x) or e^2*x"
                )
        self.depth -= 1
        return result

    def atom(self) -> SyntaxTree:
        token = self.next
        if token.kind not in ("number", "parameter", "name"):
            return SyntaxTree("brackets", (self.bracketed("a number, x or '('"),))
        self.position += 1
        if token.kind != "name":
            return (
                _number(token.text)
                if token.kind == "number"
                else SyntaxTree(token.kind, (), token.text)
            )
        name = token.text.lower()
        if name in ("x", "e"):
            return SyntaxTree(name)
        if name == "√":
            radicand = self.power()
            if self.factor_follows():
                raise InputError("a product after '√' can be read two ways; write sqrt(...)")
            return SyntaxTree("sqrt", (radicand,))
        if name in FUNCTIONS:
            return SyntaxTree(name, (self.bracketed(f"'(' after {name}"),))
        if name in EXTREMES:
            return SyntaxTree(name, self.alternatives(name))
        raise self.unknown(token.text)

    def bracketed(self, expected: str) -> SyntaxTree:
        if not (opening := self.take(*_BRACKETS)):
            raise self.unexpected(expected)
        inside = self.sum()
        if not self.take(_BRACKETS[opening]):
            raise self.unexpected(f"'{_BRACKETS[opening]}'")
        return inside

    def alternatives(self, name: str) -> tuple[SyntaxTree, ...]:
        """Read the terms of max or min; a comma between digits must be the only comma."""
        if not (opening := self.take(*_BRACKETS)):
            raise self.unexpected(f"'(' after {name}")
        terms, tight = [self.sum()], None
        separator = ";" if self.next.text == ";" else ","
        while self.take(separator):
            before, comma, after = self.tokens[self.position - 2 : self.position + 1]
            joined = before.text + comma.text + after.text
            if after.start == before.end + 1 and re.search("[0-9],[0-9]", joined):
                tight = tight or joined
            terms.append(self.sum())
        if not self.take(_BRACKETS[opening]):
            raise self.unexpected(f"'{separator}' or '{_BRACKETS[opening]}'")
        if len(terms) == 1:
            raise InputError(f"{name} needs two terms or more, as in max(x, 3*x - 2)")
        if tight and terms[2:]:
            raise InputError(
                f"{quoted(tight)} can be read two ways; "
                "write decimal points, and a space after each comma between terms"
            )
        return tuple(terms)

    def unknown(self, name: str) -> InputError:
        known = [*FUNCTIONS, "max"] if name[1:] else []
        others = f", the parameters are {listed(self.parameters, 8)}" if self.parameters else ""
        return InputError(
            f"{quoted(name)} is unknown{suggestion(name, [*known, *self.parameters])}; "
            f"the variable is x{others}, and the functions are exp, log, sqrt and max"
        )

    def unexpected(self, expected: str) -> InputError:
        token = self.next
        if token.kind == "end":
            return InputError(f"it ends where {expected} should follow")
        advice = "; write numbers with a decimal point and no commas" if token.text == "," else ""
        return InputError(
            f"expected {expected} at character {token.start + 1}, not {quoted(token.text)}{advice}"
        )
