import random
from fractions import Fraction

import pytest
import sympy
from flint import arb, ctx, fmpq_poly

from asrg import InputError, Real, UndecidedError
from asrg.numbers.reals import at_root, decimal_text, enclosed, total
from asrg.numbers.roots import real_roots

X = fmpq_poly([0, 1])


def root(n, degree=2):
    return at_root(X, real_roots(X**degree - n)[-1])


def pi(bits):
    with ctx.workprec(bits):
        return arb.pi()


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(0), 5, "0"),
        (Fraction(-2, 3), 3, "-0.667"),
        (Fraction(99999, 100000), 3, "1.00"),
        (Fraction(123456), 3, "1.23e+5"),
        (Fraction(1, 10**9), 2, "1.0e-9"),
        (Fraction(10**5000), 1, "1e+5000"),
    ],
)
def test_decimal_text(value, digits, text):
    assert decimal_text(value, digits) == text


def test_no_digits_is_refused():
    with pytest.raises(InputError, match="digits"):
        decimal_text(Fraction(1), 0)


def test_decimals_to_any_length():
    assert root(2).decimal(2000) == str(sympy.sqrt(2).evalf(2000))
    assert enclosed(pi).decimal(500) == str(sympy.pi.evalf(500))


def test_zero_across_different_fields():
    assert root(8) == 2 * root(2)
    assert root(2) + root(18) - root(32) == 0
    assert (root(8) - 2 * root(2) + Fraction(1, 3)).to_fraction() == Fraction(1, 3)
    assert hash(root(8)) == hash(2 * root(2))


def test_a_tiny_difference_has_its_sign():
    tiny = Fraction(1, 10**900)
    assert root(8) - tiny < 2 * root(2) < root(8) + tiny


def test_minimal_polynomial_and_sympy():
    number = root(2) + root(3)
    assert number.minimal_polynomial() == (1, 0, -10, 0, 1)
    low, high = number.interval()
    assert low < number < high
    assert abs(sympy.sympify(number).evalf(40) - sympy.sqrt(2) - sympy.sqrt(3)) < 1e-35
    assert Real(Fraction(3, 7)).to_sympy() == sympy.Rational(3, 7)


def test_order_agrees_with_sympy():
    draw = random.Random(1).randint
    for _ in range(60):
        terms = [(draw(-4, 4), draw(2, 12)) for _ in range(3)]
        ours = total(k * root(n) for k, n in terms)
        assert ours.sign() == sympy.sign(sum(k * sympy.sqrt(n) for k, n in terms))


def test_a_float_is_the_decimal_it_prints_as():
    assert Real(Fraction(1, 10)) == 0.1
    assert abs(root(2) / -2 + 0.7071) < 1e-4


def test_enclosures_alone_never_prove_equality():
    first, second = enclosed(pi), enclosed(lambda bits: pi(bits))
    assert first.is_rational is None
    assert first.exact_form() is None
    assert first - first == 0
    with pytest.raises(UndecidedError):
        (first - second).sign()


def test_a_sum_of_high_degree_is_printed_but_not_written_out():
    number = total(root(n, 7) for n in (2, 3, 5, 7))
    assert number.exact_form() is None
    assert number.decimal(5) == "4.8530"


@pytest.mark.parametrize(
    ("middle", "radius", "text"),
    [(0, "1e-41", "0e-40"), ("1e-45", "3e-41", "0e-40"), ("1.23456", "2e-4", "1.23")],
)
def test_an_enclosure_that_does_not_narrow_still_prints(middle, radius, text):
    number = enclosed(lambda bits: arb(middle, radius))
    assert (number.decimal(30), float(number)) == (text, float(text))


def test_an_enclosure_that_cannot_be_refined_gives_the_digits_that_it_has():
    def ball(bits):
        if bits > 128:
            raise UndecidedError("no narrower box")
        return arb("0.5", "1e-20")

    assert enclosed(ball).decimal(50) == "0." + "5".ljust(19, "0")


def stuck(middle, radius, asked):
    def enclosure(bits):
        asked.append(bits)
        with ctx.workprec(400):
            return arb(middle, radius)

    return enclosed(enclosure)


def test_a_ball_that_stops_shrinking_gives_the_digits_that_it_fixes():
    asked = []
    number = stuck("0." + "3" * 70, "1e-46", asked)
    assert number.decimal(30) == "0." + "3" * 30
    assert max(asked) <= 190
    assert number.decimal(100) == "0." + "3" * 45
    assert (float(number), number.sign()) == (1 / 3, 1)
    with pytest.raises(UndecidedError):
        assert number == Fraction(1, 3)
    assert len(asked) < 10


def test_a_ball_round_zero_is_printed_but_has_no_sign():
    asked = []
    number = stuck(0, "2e-46", asked)
    assert (number.decimal(), repr(abs(number)), float(number)) == ("0e-45", "≈0e-45", 0)
    assert (round(number, 3), f"{number:.2f}") == (0, "0.00")
    with pytest.raises(UndecidedError):
        number.sign()
    assert max(asked) < 600
    assert (enclosed(pi) - enclosed(lambda bits: pi(bits))).decimal().startswith("0e-4")


def test_rounding():
    assert (round(root(2), 3), round(root(2)), round(root(2) * 100, -1)) == (1.414, 1, 140)
    assert round(Real(Fraction("2.675")), 2) == 2.68
    assert f"{root(2):.25f}|{root(2):>20}" == "1.4142135623730950488016887|   ≈1.41421356237310"
    assert f"{Real(Fraction(1, 3))}" == "1/3"


def test_products_quotients_and_powers_are_exact():
    two, three = root(2), root(3)
    assert (two * two).to_fraction() == 2
    assert (two * three).minimal_polynomial() == (-6, 0, 1)
    assert (1 / (two + three)).minimal_polynomial() == (1, 0, -10, 0, 1)
    assert 1 / (two + three) == three - two
    assert (two + three) ** 2 == 5 + 2 * root(6)
    assert (root(8) / two, two**-2, two**0) == (2, Fraction(1, 2), 1)
    assert Real(Fraction(9, 4)) ** 1.5 == Fraction(27, 8)
    assert Real(Fraction(2)) ** Fraction(-2, 3) * root(4, 3) == 1
    assert 4 ** Real(Fraction(1, 2)) == 2
    assert Real() ** 0.5 == 0
    assert (root(8) - 2 * two) * three == 0


def test_arithmetic_agrees_with_sympy():
    draw = random.Random(3).randint
    for _ in range(15):
        (a, b, c), k = (draw(2, 9) for _ in "abc"), draw(-3, 3)
        ours = (root(a) - 4) / (root(b, 3) + 1) ** k * root(c)
        theirs = (sympy.sqrt(a) - 4) / (sympy.cbrt(b) + 1) ** k * sympy.sqrt(c)
        assert ours.is_exact
        assert abs(sympy.Rational(ours.decimal(40)) / theirs.evalf(60) - 1) < 1e-38


def test_what_has_no_short_exact_form_is_enclosed():
    large = root(2, 9) * root(3, 11)
    assert not large.is_exact
    assert large.decimal(20) == str((sympy.root(2, 9) * sympy.root(3, 11)).evalf(20))
    assert (2 ** root(2)).decimal(20) == "2.6651441426902251887"
    assert (root(2) / enclosed(pi) ** 2).decimal(20) == str(
        (2**sympy.S.Half / sympy.pi**2).evalf(20)
    )
    assert float(stuck(0, "1e-50", []) ** 2) == 0


def test_undefined_arithmetic_is_refused():
    for zero in Real(), root(8) - 2 * root(2):
        with pytest.raises(ZeroDivisionError):
            root(3) / zero
        with pytest.raises(ZeroDivisionError):
            zero**-0.5
    with pytest.raises(ValueError, match="negative"):
        (-root(2)) ** 0.5
    with pytest.raises(UndecidedError):
        1 / stuck(0, "1e-50", [])
    with pytest.raises(TypeError):
        root(2) / "2"
