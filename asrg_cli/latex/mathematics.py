"""Expressions as TeX's mathematics, in the part of it that matplotlib sets too.

All of it is written from a syntax tree, so no text of a user's reaches TeX but digits and the
letters of a parameter's name.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from asrg.costs.syntax import SyntaxTree, syntax_tree
from asrg.errors import InputError
from asrg_cli.latex.letters import DIGIT_WIDTH, GREEK_NAMES, Atom, text_width

_DIGITS_TOGETHER = 20  # A longer number may be broken at the end of a line.
_WIDEST_UNBROKEN = 90  # Points. A wider exponent or radicand is set on the line, and can be broken.
_MOST_BRACES = 6  # More in one exponent would be too small to read.
_LETTER_WIDTH = 8.0
_OPEN, _CLOSE = Atom("(", 3.9), Atom(")", 3.9)
_PLUS, _MINUS, _SLASH = Atom(" + ", 12.3), Atom(" - ", 12.3), Atom("/", 5.0)
_DOT, _THIN = Atom(r" \cdot ", 7.3), Atom(r"\,", 1.7)
_FUNCTIONS = {"log2": r"\log_{2}", "log10": r"\log_{10}"}
_NUMBER = re.compile(r"([-+]?[0-9./]+)(?:[eE]\+?(-?)0*([0-9]+))?")


def expression_atoms(
    text: str, parameters: Collection[str] = (), *, fractions: bool = True
) -> list[Atom] | None:
    r"""Return the parts between which a line may break, or None if the text is no expression.

    With `fractions`, a coefficient like 1/3 is set as one.

    >>> "".join(atom.tex for atom in expression_atoms("4*(x/20)^40 + 1/3*x"))
    '4\\,(x/20)^{40} + \\frac{1}{3}x'
    """
    try:
        tree = syntax_tree(text, parameters)
    except InputError:  # Multiplied out, a cost may be past the limits on what users type.
        return None
    return list(_Setter(fractions).atoms(tree))


def number_atoms(text: str, times: str = r"\cdot") -> list[Atom] | None:
    """Return the parts of a number such as -1.5e-9 or 2/3, or None if the text is none."""
    if not (match := _NUMBER.fullmatch(text)):
        return None
    digits, sign, exponent = match.groups()
    step = len(digits) if len(digits) <= _DIGITS_TOGETHER else _DIGITS_TOGETHER // 4
    runs = (digits[start : start + step] for start in range(0, len(digits), step))
    atoms = [Atom(run, DIGIT_WIDTH * (len(run) + 0.6 * ("-" in run))) for run in runs]
    if exponent:
        size = DIGIT_WIDTH * (2 + len(exponent) + 1.3 * len(sign))
        atoms += Atom(f" {times} ", _PLUS.width), Atom(f"10^{{{sign}{exponent}}}", size)
    return atoms[2:] if exponent and digits == "1" else atoms


class _Setter:
    """A walk through a syntax tree."""

    def __init__(self, fractions: bool) -> None:
        self.fractions = fractions

    def atoms(self, node: SyntaxTree) -> Iterator[Atom]:
        match node:
            case SyntaxTree("number"):
                yield from number_atoms(node.text) or ()
            case SyntaxTree("x" | "e"):
                yield Atom(node.kind, 5.8)
            case SyntaxTree("parameter"):
                yield _parameter(node.text)
            case SyntaxTree("sum", (first, *others)):
                yield from self.atoms(first)
                for term in others:
                    yield _MINUS if term.kind == "negative" else _PLUS
                    yield from self.atoms(term.operands[0] if term.kind == "negative" else term)
            case SyntaxTree("negative", (operand,)):
                yield from (Atom("-", 7.8), *self.atoms(operand))
            case SyntaxTree("brackets", (inside,)):
                yield from (_OPEN, *self.atoms(inside), _CLOSE)
            case SyntaxTree("product", factors):
                yield from self.product(factors)
            case SyntaxTree("power", (base, exponent)):
                yield from _raised(self.operand(base), list(self.atoms(_bare(exponent))))
            case SyntaxTree("sqrt", (radicand,)):
                inner = list(self.atoms(_bare(radicand)))
                if whole := _unbroken(inner):
                    yield Atom(f"\\sqrt{{{whole.tex}}}", whole.width + 8.4)
                else:
                    yield from _raised([_OPEN, *inner, _CLOSE], [Atom("1/2", 15)])
            case SyntaxTree("abs", (inside,)):
                yield from (Atom("{|}", 2.8), *self.atoms(inside), Atom("{|}", 2.8))
            case SyntaxTree(name, arguments):
                yield Atom(_FUNCTIONS.get(name, "\\" + name) + "(", text_width(name + "(") + 2)
                for position, argument in enumerate(arguments):
                    yield from (*[Atom(", ", 4.5)] * bool(position), *self.atoms(argument))
                yield _CLOSE

    def operand(self, node: SyntaxTree) -> list[Atom]:
        """Set a base or a divisor, in brackets if it would not look like one thing without."""
        is_compound = node.kind == "number" and not node.text.replace(".", "").isdigit()
        atoms = list(self.atoms(node))
        return [_OPEN, *atoms, _CLOSE] if is_compound or node.kind == "negative" else atoms

    def product(self, factors: Sequence[SyntaxTree]) -> Iterator[Atom]:
        first, *others = factors
        divided = False
        if self.fractions and others[1:] and (fraction := _fraction(first, others[0])):
            yield fraction
            del others[0]
        else:
            yield from self.operand(first) if "/" in first.text else self.atoms(first)
        for before, factor in zip([first, *others], others, strict=False):
            lead = factor.operands[0] if factor.kind == "power" else factor
            if factor.kind == "divisor":
                yield from (_SLASH, *self.operand(factor.operands[0]))
            elif divided or lead.kind in ("number", "negative"):
                yield _DOT
                yield from self.operand(factor) if lead.kind == "negative" else self.atoms(factor)
            else:
                is_close = before.kind == "number" and lead.kind in ("x", "parameter")
                yield from (*[_THIN] * (not is_close), *self.atoms(factor))
            divided = factor.kind == "divisor"


def _bare(node: SyntaxTree) -> SyntaxTree:
    return node.operands[0] if node.kind == "brackets" else node


def _unbroken(atoms: Sequence[Atom]) -> Atom | None:
    whole = Atom("".join(atom.tex for atom in atoms), sum(atom.width for atom in atoms))
    fits = whole.width <= _WIDEST_UNBROKEN and whole.tex.count("{") <= _MOST_BRACES
    return whole if fits else None


def _raised(base: Sequence[Atom], exponent: Sequence[Atom]) -> list[Atom]:
    if not (whole := _unbroken(exponent)):
        return [*base, Atom(r" \uparrow ", 10.6), _OPEN, *exponent, _CLOSE]
    return [*base[:-1], Atom(f"{base[-1].tex}^{{{whole.tex}}}", base[-1].width + whole.width)]


def _fraction(above: SyntaxTree, divisor: SyntaxTree) -> Atom | None:
    texts = above.text, divisor.operands[0].text if divisor.kind == "divisor" else ""
    if not all(re.fullmatch("[0-9]{1,6}", text) for text in texts):
        return None
    return Atom("\\frac{{{}}}{{{}}}".format(*texts), DIGIT_WIDTH * max(map(len, texts)) + 2.4)


def _parameter(name: str) -> Atom:
    """Set `alpha` as a Greek letter, and `t0` or `t_max` with a subscript."""
    stem, index = name, ""
    if match := re.fullmatch(r"([A-Za-z]+)(?:([0-9]+)|_([A-Za-z0-9]+))", name):
        stem, index = match[1], match[2] or match[3]
    if stem in GREEK_NAMES:
        tex = f"{{\\{stem}}}"
    else:
        tex = "\\mathit{" + stem.replace("_", r"\_") + "}" if stem[1:] else stem
    width = _LETTER_WIDTH * len(name) + 3 * sum(map(name.count, "MW"))
    return Atom(tex + f"_{{\\mathrm{{{index}}}}}" * bool(index), width)
