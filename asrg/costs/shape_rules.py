"""The composition rules that prove the shape of most costs at a glance."""

from asrg.costs.expression import Exp, Expression, Log, Polynomial, Power, Product, Sum


def is_plainly_convex(expression: Expression) -> bool:
    """Prove by composition that it is nonnegative, nondecreasing and convex on x ≥ 0, up to a pole.

    Sums, products, exponentials and powers ≥ 1 of such functions are such functions again. So is
    a negative power of c - a·x, which has its pole at c/a.
    """
    match expression:
        case Polynomial(coefficients):
            return all(each.numerator >= 0 for each in coefficients)
        case Sum(operands) | Product(operands):
            return all(map(is_plainly_convex, operands))
        case Exp(argument):
            return is_plainly_convex(argument)
        case Power(Polynomial((intercept, slope)), exponent) if exponent < 0:
            return slope < 0 < intercept
        case Power(Polynomial((number,))):
            return number > 0
        case Power(base, exponent):
            return exponent >= 1 and is_plainly_convex(base)
        case Log(Polynomial((number,))):
            return number >= 1
    return False
