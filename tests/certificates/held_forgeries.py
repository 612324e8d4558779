"""Proofs by hand about curves, kinks and full queues, and forgeries of them."""

from tests.certificates.building import edited, flows, links, network, pieces, split, step, whole
from tests.certificates.wider_forgeries import HALVES, KINK, SHARED_KINK, own, queues


def forms(text):
    """Return the field `held`. A dash is a balanced cycle, and commas join a held one's form."""
    return [None if word == "-" else word.split(",") for word in text.split()]


def curve(game, support, centre, held, inverse=(), radii=""):
    entry = {
        "support": support,
        "centre": centre.split(),
        "held": forms(held),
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
    return curve(game, [[1, 0], [1, 0]], centre, f"{drift},0 -", [inverse], "1/10")


def bypassed(cost):
    """Two tied links of cost 1 lead to an edge of cost 1, and two more edges pass them by."""
    edges = [("sa", "1"), ("sa", "1"), ("at", "1"), ("sb", "1"), ("bt", cost)]
    return curve(network(edges, [("st", "1")]), [[0, 1, 2]], "1/2", "1/2")


def two_kinks(cost):
    """Both players put all on two kinks, where marginal costs run from 3/2 to 5/2."""
    game = links(KINK, KINK, cost, demands="11")
    return trade(drift="1/100 -1/100", game=game)


# Only player 0 has the kink. Player 1 puts 1/2 on it, and player 0 the rest of the total of 1.
ONE_KINK = own(links(KINK, "2", demands="11"), e0="x", e1="3/2")
ON_KINK = {
    "support": [[1, 0], [1, 0]],
    "centre": ["1/2", "1/2"],
    "held": forms("0,-1 -"),
    "inverse": [["1"]],
    "radii": ["1/100"],
}
PINNED = step("pinned", equilibrium=0, **{k: v for k, v in ON_KINK.items() if k != "centre"})


def pinned(path="radii", value=("1",), game=ONE_KINK, known=HALVES, total=("1", "1"), used=4):
    """Return a proof of one equilibrium among the flows with that total, and those pairs in use."""
    names = ["f0.0", "f0.1", "f1.0", "f1.1"][:used]
    facts = [({name: "1", "1": "-1/10"}, ">=") for name in names]
    facts.append(({"f0.0": "1", "f1.0": "1", "1": f"-{total[0]}"}, ">="))
    facts.append(({"f0.0": "-1", "f1.0": "-1", "1": total[1]}, ">="))
    bounds = [[f"{name}>", "1/10", [["1", f"assumption{n}"]]] for n, name in enumerate(names)]
    bounds.append(["x0>", total[0], [["1", f"assumption{used}"], ["1", "total0"]]])
    bounds.append(["x0<", total[1], [["1", f"assumption{used + 1}"], ["-1", "total0"]]])
    assumptions = [{"label": "", "polynomial": p, "relation": r} for p, r in facts]
    value = list(value) if isinstance(value, tuple) else value
    proof = [step("tighten", bounds=bounds), edited(PINNED, path, value)]
    return whole(game, known, assumptions=assumptions, proof=proof) | {"version": 3}


def afford(*bounds):
    """The queue's marginal cost is at least 1/2 + f/4, and the way round costs 2."""
    steps = [step("afford", leg=0, bounds=list(bounds)), step("parallel", equilibrium=0)]
    certificate = whole(links("1/(2 - x)", "2", demands="9"), flows("1 8"), proof=steps)
    return certificate | {"version": 3, "capacities": {"e0": "2"}}


def _crowd_on_a_tie():
    """Selfish drivers put 1 on the first link, though it costs 2 with the least total there is."""
    game = edited(links("x + 1", "2", demands="3"), "players/0/nonatomic", True)
    least = step("sign", name="least", polynomial={"x0": "1", "1": "-1"}, tie="above")
    cap = step("afford", leg=0, bounds=[[0, "0"]])
    proof = [least, step("parallel", equilibrium=0), cap]
    return whole(game, flows("1 2"), proof=proof) | {"version": 3}


HONEST = {
    "a trade on a kink": trade(),
    "one player follows another's tie": follow(),
    "a tie with an unused path": bypassed("1"),
    "two kinks": two_kinks("8/5"),
}
_LOOP = network([("sa", "0"), ("ab", "0"), ("ba", "0"), ("at", "0"), ("bt", "0")], [("st", "1")])
_QUEUE = links("1", "1", "1/(1 - x)", demands="2")
_TIGHT = [
    split("s0.0"),
    split("s0.1", "second"),
    step("pinned", equilibrium=0, support=[[1, 0]], held=forms("0"), inverse=[], radii=[]),
]
_GAINS = "may gain by leaving the held flow"

HELD = {
    "curve in version 2": ("needs format version 3", trade() | {"version": 2}),
    "curve round a circle": (
        "runs in a circle",
        curve(_LOOP, [[0, 1, 2, 3]], "1/2", "1/4"),
    ),
    "curve that stands still": ("no part has a segment or a curve", trade(drift="0 0")),
    "point with no drift": ("no part has a segment or a curve", follow(drift="0")),
    "curve with too few drifts": ("expected a list of 2", trade(drift="1/6")),
    "curve beyond the flow": (
        "may be negative",
        edited(bypassed("1"), "parts/0/equilibria/0/held/0/0", "0.51"),
    ),
    "curve that leaves its box": ("fails for some t", follow(drift="1/5")),
    "curve beside its centre": ("fails for some t", follow(centre="1/2 1.06")),
    "curve with no inverse": ("fails for some t", follow(inverse="0")),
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
    "point whose total leaves its kink": (
        _GAINS,
        whole(ONE_KINK, ON_KINK | {"held": forms("0,-1/2 -")}) | {"version": 3},
    ),
    "pinned with a pair left open": ("s1.1 is not known to be zero", pinned(used=3)),
    "pinned with a pair left out": (
        "f1.0 is not known to be zero",
        edited(pinned("support", [[1, 0], [1]]), "parts/0/proof/1/held", forms("0")),
    ),
    "pinned to another support": (
        "another support",
        whole(links("1", "1"), flows("1 0"), proof=_TIGHT),
    ),
    "pinned at another total": (
        "x0 is not pinned",
        whole(links("1", "1"), flows("1/2 1/2"), proof=[split("x0", "empty"), *_TIGHT]),
    ),
    "pinned to a range": ("x0 is not pinned", pinned(total=("1", "1.1"))),
    "pinned with a move that does not follow": ("more than one", pinned("held", forms("0,0 -"))),
    "pinned where two players trade": (
        "more than one",
        pinned("held", forms("0 0"), game=SHARED_KINK),
    ),
    "pinned with a trade called balanced": ("holds a kink", pinned(game=SHARED_KINK)),
    "pinned with no inverse": ("may be singular", pinned("inverse", [["0"]])),
    "affordable flow": ("may afford more on edge 0", afford([0, "5.99"])),
    "affordable way round": ("may afford more on edge 1", afford([0, "7"], [1, "0"])),
    "tie that a nonatomic leg can afford": ("may afford more", _crowd_on_a_tie()),
    "negative allowance": ("is negative", afford([0, "-1"])),
    "no way round the queues": (
        "may afford more on edge 0",
        queues(flows("3/2 3/2"), proof=[step("afford", leg=0, bounds=[[0, "1"]])]),
    ),
    "curve up to a capacity": (
        "capacity",
        curve(_QUEUE, [[0, 1, 2]], "1/2 1/2", "1/2 1/2") | {"capacities": {"e2": "1"}},
    ),
}
