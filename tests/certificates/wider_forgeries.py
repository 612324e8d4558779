"""Forgeries against the gap rules and the wider model, and the honest proofs that they spoil.

Many claim a false count that would pass if a rule forgot that costs may have kinks, have poles or
differ by player.
"""

from fractions import Fraction
from itertools import pairwise

from tests.certificates.building import (
    divided,
    edited,
    flows,
    links,
    move,
    network,
    pieces,
    split,
    step,
    whole,
)

LINKS, ANSWER = links("x", "x + 1", demands=["3"]), flows("7/4 5/4")
LOOP = network([("sa", "0"), ("ab", "0"), ("ba", "0"), ("at", "0")], [("st", "1")])
PARALLEL, MONOTONE = step("parallel", equilibrium=0), step("monotone", equilibrium=0)
DIRECTION = {"flow": {"f0.0": "7/4", "f0.1": "5/4"}, "potentials": {"p0.1": "7/2"}}
KINK = pieces("1", "x", "3x - 2")
SHARED_KINK = links(KINK, "2", demands="11")  # Player 0 has from 1/3 to 2/3 on the kink.
HALVES = flows("1/2 1/2", "1/2 1/2")
QUEUES = links("1/(2 - x)", "1/(2 - x)", demands="3")


def stretches(centre, *ends):
    """Return true bounds for a link of LINKS, on stretches between offsets from its total."""
    ends, result = list(map(Fraction, ends)), []
    for a, b in pairwise(ends):
        bound = min(2 * a * a, (6 * a * b - a * a - b * b) / 2, 2 * b * b) - Fraction(1, 10**6)
        result.append([str(Fraction(centre) + b), str(bound), [str(3 * a), str(3 * b)]])
    return result


NEAR = ("-1/4", "-1/10", "0", "1/10", "1/4")
FIRST = {"weights": ["1"], **DIRECTION, "edges": [stretches(k, *NEAR) for k in ("7/4", "5/4")]}
GAP = step("gap", **FIRST) | {
    "edges": [stretches("7/4", "-7/4", "0", "5/4"), stretches("5/4", "-5/4", "0", "7/4")]
}
REPLY = step("reply", leg=0, **DIRECTION, bounds={"f0.0>": "1.5", "f0.0<": "2"})
CONFINED = {"totals": [["3/2", "2"], ["1", "3/2"]], "gap": FIRST, "steps": [REPLY]}
MODULI = MONOTONE | {"moduli": [["1/2", "1"], ["1/2", "1"]]}


def proof(*steps):
    return whole(LINKS, ANSWER, proof=list(steps))


def gap(path, value):
    return proof(edited(GAP, path, value), PARALLEL)


def confined(path, value):
    return whole(LINKS, edited(CONFINED, path, value))


def queues(*equilibria, capacity="2", game=QUEUES, **extra):
    return whole(game, *equilibria, **extra) | {"capacities": {"e0": "2", "e1": capacity}}


def own(game, **costs):
    """Give player p1 its own costs."""
    for edge, cost in costs.items():
        game = edited(game, f"edges/{edge[1:]}/costs", {"p1": cost})
    return game


def merged(game, equilibrium):
    certificate = whole(game, equilibrium, proof=[MONOTONE])
    return edited(certificate, "parts/0/copies/0/legs", [[["p0", "p1"], "s"]])


def line(game, start, end):
    return whole(game, start, segment={"to": end["flows"]})


def herd():
    """Return a line between two equilibria of an affine game that has finitely many.

    Each of four players crosses its own link, which alone costs it x, or pays 9/4 to cross those
    of the other three. With y_i for the flow that stays, the marginal costs differ by
    3 y_i - sum(y) + 3/4. So all may stay, or none, but not half of each. The empty edges carry t,
    which is the root 0 of t^2 - 2t.
    """
    edges, allowed = [(a + a.upper(), "0") for a in "abcd"], []
    for home in "abcd":
        x, y, z = "abcd".replace(home, "")
        allowed.append([*range(4), *range(len(edges), len(edges) + 6)])
        edges += [("s" + home, "0"), (home.upper() + "t", "0"), ("s" + x, "9/4")]
        edges += [(tail.upper() + head, "0") for tail, head in pairwise((x, y, z, "t"))]
    game = network(edges, [("st", "1")] * 4)
    for i, usable in enumerate(allowed):
        game["edges"][i]["costs"] = {f"p{i}": "x"}
        game["players"][i]["edges"] = [f"e{e}" for e in usable]
    start, end = (
        {
            f"f{i}.{e}": ["1"] if (e in (i, *usable[4:6])) == stay else ["0", "1"]
            for i, usable in enumerate(allowed)
            for e in usable
        }
        for stay in (True, False)
    )
    root = {"form": {}, "polynomial": ["0", "-2", "1"], "interval": ["-1", "1"]}
    return whole(game, {"flows": start, "root": root}, segment={"to": end})


def second_answer():
    """Return a second equilibrium of LINKS: the gap step's flow hides among its potentials."""
    edges = [
        stretches("7/4", "-3/2", "-13/10", "-6/5", "-1"),
        stretches("5/4", "1", "6/5", "13/10", "3/2"),
    ]
    for _, middle, _ in edges:
        middle[1] = "0"
    hidden = DIRECTION["flow"] | DIRECTION["potentials"]
    false = {
        "totals": [["1/4", "3/4"], ["9/4", "11/4"]],
        "gap": FIRST
        | {"flow": {"f0.0": "1/2", "f0.1": "5/2"}, "potentials": hidden, "edges": edges},
        "steps": [step("tighten", bounds=[["f0.0<", "3/4", [["1", "x0<"], ["1", "total0"]]]])],
    }
    return whole(LINKS, ANSWER, false, proof=[MONOTONE])


# Player 1 likes the link that player 0 does not, and the two react 9 times as strongly in turn.
CROSSED = own(links("x", "9x", demands="11"), e0="9x", e1="x")
_EVEN, _PAIR = flows("3/2 3/2"), links("x", "x", demands="11")
_TIGHT = [split(f"s{i}.{e}") for i in (0, 1) for e in (0, 1)]
_KINK_BOX = step(
    "box", equilibrium=0, support=[[0, 1]] * 2, inverse=[["1", "0"]] * 2, radii=["1"] * 2
)
_ZEROS = {"weights": ["0", "0"], "flow": {"f0.0": "1", "f1.0": "1"}, "potentials": {}}
_RESTRICTED = edited(links("1", "1", "1", demands="11"), "players/0/edges", ["e0", "e1"])

HONEST = {
    "gap": proof(GAP, REPLY | {"bounds": {}}, MODULI),
    "confined": whole(LINKS, CONFINED, proof=[MONOTONE]),
    "unused": whole(
        links("x", "9"), flows("1 0"), proof=[step("unused", leg=0, edges=[1]), MONOTONE]
    ),
    "one player on a kink": whole(links(KINK, "3", demands="3"), flows("1 2"), proof=[MONOTONE]),
    "line on a kink": line(SHARED_KINK, HALVES, flows("2/3 1/3", "1/3 2/3")),
    "steep edge that is empty": whole(
        links("0", "x^8", demands="11"), flows("1 0", "1 0"), proof=[MONOTONE]
    ),
    "queues": queues(_EVEN, proof=[PARALLEL]),
    "own costs": whole(CROSSED, flows("1 0", "0 1"), proof=[PARALLEL]),
    "identical players": merged(_PAIR, flows("1 1")),
}

_GAME = {
    "zero as divisor": ("divisor is zero", whole(links("1/(x - x)", "1"))),
    "no players in a count": ("count is not", whole(edited(LINKS, "players/0/count", "0"))),
    "cost of a stranger": ("unknown player", whole(own(LINKS, e0="x"))),
    "unknown allowed edge": ("is unknown", whole(edited(LINKS, "players/0/edges", ["e2"]))),
    "another own cost": ("'e0' differs", HONEST["own costs"], own(CROSSED, e0="x")),
    "other allowed edges": (
        "'p0' differs",
        HONEST["gap"],
        edited(LINKS, "players/0/edges", ["e0"]),
    ),
    "concave own cost": ("not convex", whole(own(_PAIR, e1="9x - x^2"))),
    "concave kink": (
        "slope falls at 1",
        whole(links(pieces("1", "3x", "x + 2"), "1", demands="2")),
    ),
    "hidden pole": ("first pole", whole(QUEUES, _EVEN)),
    "capacity before the pole": ("first pole", queues(_EVEN, capacity="7/4")),
    "capacity after the pole": ("first pole", queues(_EVEN, capacity="5/2")),
    "capacity out of reach": ("out of reach", queues(_EVEN, capacity="4")),
    "own cost with another pole": (
        "first pole",
        queues(game=own(links("1/(2 - x)", "1/(2 - x)", demands="21"), e1="1/(3 - x)")),
    ),
    "forced flow at the capacity": (
        "fills it",
        whole(links("1/(1 - x)")) | {"capacities": {"e0": "1"}, "parts": []},
    ),
    "unequal players in a leg": ("leg differ", merged(links("x", "x", demands="12"), flows("1 1"))),
    "unequal costs in a leg": ("leg differ", merged(own(_PAIR, e1="2x"), flows("1 1"))),
    "equal players on a kink": ("different flows", merged(SHARED_KINK, flows("1 1"))),
    "equal players on flat links": (
        "different flows",
        merged(links("1", "1", demands="11"), flows("1 1")),
    ),
    "equal players taken for one": (
        "cheapest",
        merged(links("x", "1", demands="11"), flows("1/2 3/2")),
    ),
    "copies with other own costs": (
        "a copy differs",
        edited(
            whole(
                own(
                    network([(ends, "x") for ends in ("sm", "sm", "mt", "mt")], [("st", "1")] * 2),
                    e3="2x",
                ),
                HALVES,
            )
            | {"cuts": {"p0": list("smt"), "p1": list("smt")}},
            "parts/0/copies",
            [
                {"edges": edges, "legs": [["p0", start], ["p1", start]]}
                for edges, start in ((["e0", "e1"], "s"), (["e2", "e3"], "m"))
            ],
        ),
    ),
}

_LISTED = {
    "flow beyond a pole": ("above its capacity", queues(flows("0 3"))),
    "box beyond a pole": (
        "may reach an edge's capacity",
        queues({"support": [[0]], "centre": [], "inverse": [], "radii": []}),
    ),
    "wide box round a queue": (
        "too wide to bound",
        queues({"support": [[0, 1]], "centre": ["3/2"], "inverse": [["1"]], "radii": ["0.4"]}),
    ),
    "root that hides a pole": (
        "shares a factor",
        whole(links("1/(2 - x)", "1"), divided("2 -1 -4 2", "0 1")),
    ),
    "beyond the slopes of a kink": ("cheapest", whole(SHARED_KINK, flows("3/4 1/4", "1/4 3/4"))),
    "equilibrium of the common costs": ("cheapest", whole(own(_PAIR, e1="2x"), HALVES)),
    "flow on a forbidden edge": ("unknown leg", whole(_RESTRICTED, flows("0 0 1", "0 0 1"))),
    "confined with no weight": ("weight is not positive", confined("gap/weights", ["0"])),
    "confined round a circle": (
        "circles",
        whole(
            LOOP,
            edited(
                CONFINED | {"totals": [["0", "1"]] * 4},
                "gap/flow",
                {f"f0.{e}": "1" for e in range(4)},
            ),
        ),
    ),
    "confined away from the flow": ("misses the flow", confined("totals/1", ["4/3", "3/2"])),
    "confined round one flow and compared with another": (
        "unknown variable 'f0.0'",
        second_answer(),
    ),
    "confined by a wall": (
        "may bind",
        confined("gap/edges/1", stretches("5/4", "-1/4", "-1/10", "0", "1/4")),
    ),
    "confined by a split": ("narrows no range", confined("steps", [split("f0.0")])),
}

_RULES = {
    "negative weight": ("weight is negative", gap("weights", ["-1"])),
    "short flow to compare": ("not conserved", gap("flow", {"f0.0": "1"})),
    "negative flow to compare": ("is negative", gap("flow", {"f0.0": "4", "f0.1": "-1"})),
    "potential of no node": ("unknown variable 'p0.2'", gap("potentials", {"p0.2": "1"})),
    "last bound too high": ("does not hold", gap("edges/-1/-1/1", "1e-9")),
    "stretch that runs back": ("leave the range", gap("edges/-1/-1/0", "1")),
    "last stretch dropped": ("do not cover", gap("edges/-1", GAP["edges"][1][:1])),
    "too few multipliers": ("too few", gap("edges/-1/-1/2", ["0"])),
    "too many multipliers": ("degree above", gap("edges/-1/-1/2", ["0"] * 1002)),
    "stretch to a long number": (
        "too long",
        gap("edges/0/0", ["1e-200", "0", ["0"] * 1000]),
    ),
    "long multipliers": ("too long", gap("edges/0/0/2", ["1e99999"] * 200)),
    "stretch across a breakpoint": (
        "crosses a breakpoint",
        whole(
            links(*[pieces("1", "x", "x^2/2 + 1/2")] * 2, demands="11"),
            HALVES,
            proof=[step("gap", **_ZEROS, edges=[[["2", "0", ["0"] * 3]]] * 2)],
        ),
    ),
    "kink without a stretch": (
        "kink has no stretch",
        whole(
            SHARED_KINK,
            HALVES,
            proof=[step("gap", **_ZEROS, edges=[[[x, "0", ["0"] * 2] for x in "12"]] * 2)],
        ),
    ),
    "reply about a total": ("bounds no open flow", proof(REPLY | {"bounds": {"x0<": "3"}})),
    "reply that cuts off the answer": (
        "f0.1> does not follow",
        proof(REPLY | {"bounds": {"f0.1>": "1.26"}}),
    ),
    "unused edge in use": ("cheapest path", proof(step("unused", leg=0, edges=[1]))),
    "unused twice": ("not open", proof(split("f0.1"), step("unused", leg=0, edges=[1]))),
    "unused before a capacity is out of reach": (
        "no bounds while",
        queues(_EVEN, proof=[step("unused", leg=0, edges=[])]),
    ),
    "tie on no side": ("tie is below or above", proof(split("x0") | {"tie": "both"})),
    "slope of one side of a kink": (
        "does not hold",
        whole(
            SHARED_KINK,
            HALVES,
            proof=[
                step("sign", name="low", polynomial={"x0": "1", "1": "-1"}),
                step("curve", name="d", edge=0, polynomial={"d0": "1", "1": "-1"}, relation="="),
            ],
        ),
    ),
}

_LEAVES = {
    "parallel on a kink": ("has a kink", whole(SHARED_KINK, HALVES, proof=[PARALLEL])),
    "parallel on links flat for one player": (
        "links are flat",
        whole(own(_PAIR, e0="1", e1="1"), HALVES, proof=[PARALLEL]),
    ),
    "monotone on a kink": ("share a kink", whole(SHARED_KINK, HALVES, proof=[MONOTONE])),
    "moduli on a kink": ("holds a kink", whole(SHARED_KINK, HALVES, proof=[MODULI])),
    "box on a kink": (
        "holds a kink",
        whole(links(KINK, "3/2", demands="11"), HALVES, proof=[*_TIGHT, _KINK_BOX]),
    ),
    "monotone with own costs": ("differ in", whole(CROSSED, flows("1 0", "0 1"), proof=[MONOTONE])),
    "monotone with unequal weights": (
        "differ in",
        whole(_PAIR, HALVES, proof=[MONOTONE | {"weights": ["1", "99"]}]),
    ),
    "moduli with unequal weights": (
        "may not be monotone",
        whole(_PAIR, HALVES, proof=[MODULI | {"weights": ["1", "99"]}]),
    ),
    "monotone with no weight": ("not positive", proof(MONOTONE | {"weights": ["0"]})),
    "modulus above the slope": ("too large", proof(MONOTONE | {"moduli": [None, ["1", "1"]]})),
    "negative modulus beside a gentle edge": (
        "among flat",
        proof(MONOTONE | {"moduli": [None, ["-1", "1"]]}),
    ),
    "negative modulus that outweighs": (
        "lose too much",
        proof(MONOTONE | {"moduli": [["1/2", "1"], ["-1/2", "1"]]}),
    ),
}

_SHIFT = [move("-1/4", 0), move("1/4", 1)]
_SEGMENTS = {
    "line of no length": ("no length", line(SHARED_KINK, HALVES, HALVES)),
    "line from bounds": ("exact start", line(LINKS, CONFINED, ANSWER)),
    "line past the end": ("ends in no", line(SHARED_KINK, HALVES, flows("3/4 1/4", "1/4 3/4"))),
    "line to another support": (
        "different edges",
        line(links("1", "1"), flows("1 0"), flows("1/2 1/2")),
    ),
    "line to another support, whose zeros are disguised": ("different edges", herd()),
    "line that leaves a kink": (
        "not affine",
        line(links(pieces("1/2", "0", "x - 1/2"), "0"), flows("1/4 3/4"), flows("1/2 1/2")),
    ),
    "move on a slope of another's cost": (
        "not flat",
        whole(
            own(links("1", "1", demands="11"), e0="x", e1="x"),
            HALVES,
            segment=[_SHIFT, []],
        ),
    ),
    "move off a kink": (
        "not flat",
        whole(links(pieces("1/2", "0", "4x - 2"), "0"), flows("1/2 1/2"), segment=[_SHIFT]),
    ),
    "move on to a forbidden edge": (
        "simple path",
        whole(_RESTRICTED, flows("1", "1"), segment=[[move("-1", 0), move("1", 2)], []]),
    ),
    "moves from a flow that may circle": (
        "may run in a circle",
        whole(
            network([(ends, "0") for ends in ("sa", "sb", "ab", "ba", "at", "bt")], [("st", "1")]),
            {
                "totals": [["0", "1"]] * 6,
                "gap": {
                    "weights": ["1"],
                    "flow": {"f0.0": "1", "f0.4": "1"},
                    "potentials": {},
                    "edges": [[["1", "0", ["0"]]]] * 6,
                },
                "steps": [],
            },
            segment=[[move("1", 1, 5), move("-1", 0, 4)]],
        ),
    ),
}

WIDER = _GAME | _LISTED | _RULES | _LEAVES | _SEGMENTS
