"""Random parts of the wider model, and their marginal costs by formulas written out by hand."""

from dataclasses import replace
from fractions import Fraction

from certificates.core.checker import verify
from certificates.core.proofs.cases import kkt_system
from tests.certificates.building import links, pieces, whole

KINK = Fraction(3)
NU, DEMANDS = (Fraction(1, 2), 1, 1), (4, 2, 3)

# Each cost comes with a function that gives its value and its possible slopes.
SMOOTH = [
    ("x/3 + 2", lambda x: (x / 3 + 2, [Fraction(1, 3)])),
    ("x^3/7 + x", lambda x: (x**3 / 7 + x, [3 * x**2 / 7 + 1])),
    ("50/(10 - x)", lambda x: (50 / (10 - x), [50 / (10 - x) ** 2])),
    ("9x/(25 - 2x)", lambda x: (9 * x / (25 - 2 * x), [225 / (25 - 2 * x) ** 2])),
]
KINKED = (
    pieces("3", "x", "x^2 - 6"),
    lambda x: (max(x, x * x - 6), [1] * (x <= KINK) + [2 * x] * (x >= KINK)),
)


def between(draw, low, high):
    return low + (high - low) * Fraction(draw.randint(0, 12), 12)


def drawn_case(draw, *, kinks, nonatomic=()):
    """Return the first case of three legs on two links, and each leg's formula on each link.

    Leg 0 stands for two identical players.
    """
    game, formulas = links("x", "x", demands="2223"), {}
    for e, edge in enumerate(game["edges"]):
        edge["costs"] = {}
        for i, players in enumerate((["p0", "p1"], ["p2"], ["p3"])):
            cost, formulas[i, e] = draw.choice(SMOOTH + [KINKED] * (2 if kinks and i else 0))
            edge["costs"] |= dict.fromkeys(players, cost)
    legs = [[["p0", "p1"], "s"], ["p2", "s"], ["p3", "s"]]
    bare = {"copies": [{"edges": ["e0", "e1"], "legs": legs}]}
    (proved,) = verify(whole(game) | {"version": 2, "parts": [bare]}).parts
    legs = (replace(leg, nonatomic=i in nonatomic) for i, leg in enumerate(proved.part.legs))
    return kkt_system(replace(proved.part, legs=tuple(legs)), []), formulas


def marginal_costs(formulas, pair, flow, total):
    """Return the leg's marginal cost for its least and its greatest possible slope."""
    value, slopes = formulas[pair](total)
    return [value + NU[pair[0]] * flow * slope for slope in slopes]


def confine(case, variable, centre, radius):
    case.narrow(variable, ">", centre - radius)
    case.narrow(variable, "<", centre + radius)
