"""Curves of equilibria written by hand, and forgeries of them."""

from tests.certificates.building import edited, links, network, pieces, whole
from tests.certificates.wider_forgeries import KINK, SHARED_KINK, own


def curve(game, support, centre, drift, inverse=(), radii=""):
    """Return a certificate of one curve. In the text of `drift`, a dash marks a balanced cycle."""
    entry = {
        "support": support,
        "centre": centre.split(),
        "drift": [None if word == "-" else word for word in drift.split()],
        "inverse": [row.split() for row in inverse],
        "radii": radii.split(),
    }
    return whole(game, entry) | {"claim": "infinite", "version": 3}


def trade(centre="1/2 1/2", drift="1/6 -1/6", game=SHARED_KINK):
    """The two players' flows on the kink, which must each be from 1/3 to 2/3 and sum to 1."""
    return curve(game, [[1, 0], [1, 0]], centre, drift)


def follow(drift="1/10", costs=("1", "1"), first="x", centre="1/2 1", inverse="1/4"):
    """Player 0 puts any a on the first link, and player 1 then puts (5 - 2a)/4 there."""
    game = own(links(*costs, demands="12"), e0=first, e1="x")
    return curve(game, [[1, 0], [1, 0]], centre, f"{drift} -", [inverse], "1/10")


def bypassed(cost):
    """Two tied links of cost 1 lead to an edge of cost 1, and two more edges pass them by."""
    edges = [("sa", "1"), ("sa", "1"), ("at", "1"), ("sb", "1"), ("bt", cost)]
    return curve(network(edges, [("st", "1")]), [[0, 1, 2]], "1/2", "1/2")


def two_kinks(cost):
    """Both players put all on two kinks, where marginal costs run from 3/2 to 5/2."""
    game = links(KINK, KINK, cost, demands="11")
    return trade(drift="1/100 -1/100", game=game)


HONEST = {
    "a trade on a kink": trade(),
    "one player follows another's tie": follow(),
    "a tie with an unused path": bypassed("1"),
    "two kinks": two_kinks("8/5"),
}
_LOOP = network([("sa", "0"), ("ab", "0"), ("ba", "0"), ("at", "0"), ("bt", "0")], [("st", "1")])
_QUEUE = links("1", "1", "1/(1 - x)", demands="2")
_GAINS = "may gain by leaving the curve"

CURVES = {
    "curve in version 2": ("needs format version 3", trade() | {"version": 2}),
    "curve round a circle": (
        "runs in a circle",
        curve(_LOOP, [[0, 1, 2, 3]], "1/2", "1/4"),
    ),
    "curve that stands still": ("has no length", trade(drift="0 0")),
    "curve with no held cycle": ("has no length", trade(drift="- -")),
    "curve with too few drifts": ("expected a list of 2", trade(drift="1/6")),
    "curve beyond the flow": (
        "is negative",
        edited(bypassed("1"), "parts/0/equilibria/0/drift/0", "0.51"),
    ),
    "curve that leaves its box": ("fails along the curve", follow(drift="1/5")),
    "curve beside its centre": ("fails along the curve", follow(centre="1/2 1.06")),
    "curve with no inverse": ("fails along the curve", follow(inverse="0")),
    "curve balanced across a kink": ("holds a kink", follow(first=pieces("1.6", "x", "2x - 1.6"))),
    "curve on a dearer link": (_GAINS, follow(costs=("1.001", "1"))),
    "curve on a cheaper link": (_GAINS, follow(costs=("0.999", "1"))),
    "curve on a link that only starts flat": (
        _GAINS,
        follow(costs=(pieces("1.6", "1", "x - 0.6"), "1")),
    ),
    "trade beyond the right slope": (_GAINS, trade(drift="0.17 -0.17")),
    "trade that leaves the kink": (_GAINS, trade(drift="1/100 -1/99")),
    "trade below the kink": (_GAINS, trade(centre="0.5 0.49", drift="1/100 -1/100")),
    "trade above the kink": (_GAINS, trade(centre="0.5 0.51", drift="1/100 -1/100")),
    "curve with a shortcut": (_GAINS, bypassed("0.999")),
    "two kinks with a shortcut": (_GAINS, two_kinks("3/2")),
    "curve up to a capacity": (
        "capacity",
        curve(_QUEUE, [[0, 1, 2]], "1/2 1/2", "1/2 1/2") | {"capacities": {"e2": "1"}},
    ),
}
