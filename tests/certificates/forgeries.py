"""Faulty inputs, each with the reason for which the checker must reject it.

There is one for each guard and for each half of a compound guard. Most are otherwise in order, so
that without the guard something false would pass.
"""

from dataclasses import dataclass
from typing import Any
from unittest import mock

from certificates import check, files
from certificates.core.proofs import rules
from tests.certificates.building import (
    GONE,
    divided,
    edited,
    flows,
    links,
    move,
    network,
    pieces,
    pinned,
    sample,
    split,
    step,
    whole,
)
from tests.certificates.held_forgeries import HELD
from tests.certificates.road_forgeries import ROADS
from tests.certificates.wider_forgeries import WIDER


@dataclass(frozen=True)
class Forgery:
    """`certificate` and `game` are data or paths, or a pair of a file's name and its text."""

    reason: str
    certificate: Any
    game: Any = None
    limit: tuple = (files, "LARGEST_FILE", files.LARGEST_FILE)

    def check(self, folder):
        def given(data):
            if not isinstance(data, tuple):
                return data
            (folder / data[0]).write_text(data[1])
            return folder / data[0]

        with mock.patch.object(*self.limit):
            check(given(self.certificate), game=given(self.game))


LINKS, ANSWER = links("x", "x + 1", demands=["3"]), flows("7/4 5/4")
FLAT = links("1", "1")
LOOP = network([("sa", "0"), ("ab", "0"), ("ba", "0"), ("at", "0")], [("st", "1")])
BRIDGE = network([(ends, "0") for ends in ("sa", "sb", "ab", "at", "bt")], [("st", "1")])
TWO_LEGS = network([("sa", "0"), ("at", "0"), ("st", "0"), ("at", "0")], [("st", "1"), ("at", "1")])
BOX = {"support": [[0, 1]], "centre": ["5/4"], "inverse": [["1/4"]], "radii": ["1e-9"]}
TREE = {"centre": [], "inverse": [], "radii": []}
PARALLEL, MONOTONE = step("parallel", equilibrium=0), step("monotone", equilibrium=0)
VALID = whole(LINKS, ANSWER, proof=[PARALLEL])
ALGEBRA, ASSUMED = sample("algebra"), sample("assumed")
TWIN_ROOTS = [divided("1 -8 8", "0 1/2"), divided("1 -8 8", "1/2 1")]
COUNTEREXAMPLE = sample("counterexample")


def proof(*steps):
    return whole(LINKS, ANSWER, proof=list(steps))


def cost(expression):
    return edited(VALID, "game/edges/-1/cost", expression)


def derive(*terms, name="new"):
    return step("derive", name=name, terms=list(terms))


def refute(*terms):
    return step("contradiction", terms=list(terms))


def tighten(*bounds):
    return step("tighten", bounds=list(bounds))


def curve(polynomial, relation):
    return step("curve", name="new", edge=0, polynomial=polynomial, relation=relation)


def factors(fact, *listed):
    return step("factors", name="new", fact=fact, factors=list(listed))


def box(support, inverse, radii):
    return step("box", equilibrium=0, support=support, inverse=inverse, radii=radii)


def assuming(equilibria, polynomial, relation):
    assumption = {"label": "", "polynomial": polynomial, "relation": relation}
    return whole(LINKS, *equilibria, assumptions=[assumption], proof=[PARALLEL])


def solving(*names):
    return edited(ALGEBRA, "parts/0/proof/11/solve", list(names))


def twin_roots(*roots):
    return pinned("1 -8 8", TWIN_ROOTS, roots)


def on_links(*moves):
    return whole(FLAT, flows("1/2 1/2"), segment=[list(moves)])


_READING = {
    "oversized file": ("over 128 MiB", ("c.json", "[1, 2]"), None, (files, "LARGEST_FILE", 5)),
    "repeated key": ("same key twice", ("c.json", '{"claim": "partial", "claim": "complete"}')),
    "short row": ("row 3 fits no header", VALID, ("g.csv", "id,cost\ne0,x\ne1\n")),
    "other format": ("not an asrg certificate", edited(VALID, "format", "vipr")),
    "later version": ("versions 1 to 3", edited(VALID, "version", 4)),
    "true as version": ("versions 1 to 3", edited(VALID, "version", True)),
    "unknown claim": ("claim is not", edited(VALID, "claim", "unique")),
    "missing field": ("'cuts' is missing", edited(VALID, "cuts", GONE)),
    "unknown field": ("unknown field 'lemma'", edited(VALID, "lemma", "")),
    "list as object": ("expected an object", edited(VALID, "cuts", [["p0", ["s", "t"]]])),
    "text as list": ("expected a list", edited(VALID, "cuts/p0", "st")),
    "long list": ("list of 2 items", edited(VALID, "parts/0/copies/0/legs/0", ["p0", "s", "t"])),
    "integer as number": ("expected a string", edited(VALID, "count", 1)),
    "false as index": ("index below 1", proof(step("parallel", equilibrium=False))),
    "negative index": ("index below 1", proof(step("parallel", equilibrium=-1))),
    "index past the end": ("index below 1", proof(step("parallel", equilibrium=1))),
    "zero denominator": ("is not a number", edited(VALID, "count", "1/0")),
    "unknown variable": ("unknown variable 't'", proof(split("t"))),
}

_COSTS = {
    "trailing text": ("after an expression", cost("x + 1 2")),
    "product after a quotient": ("a/bx can be read two ways", cost("2/2x + 1")),
    "product after an exponent": ("a^bx can be read two ways", cost("x^0x + 1")),
    "open bracket": ("not closed", cost("(x + 1")),
    "x as exponent": ("exponent must be a number", cost("x^x + 1")),
    "root of x": ("whole number", cost("x^(1/2) + 1")),
    "x as demand": ("'3 + x' is not a number", edited(VALID, "game/players/0/demand", "3 + x")),
    "negative demand": ("demand is negative", edited(VALID, "game/players/0/demand", "-3")),
    "repeated edge": ("two edges", edited(VALID, "game/edges/1/id", "e0")),
    "repeated player": ("two players", edited(VALID, "game/players", LINKS["players"] * 2)),
    "no pieces": ("expected a string", cost([])),
    "one end left out": ("but not all", edited(VALID, "game/edges/1/to", GONE)),
    "breakpoint at 0": ("do not increase", cost(pieces("0", "7", "x + 1"))),
    "negative breakpoint": ("do not increase", cost(pieces("-1", "7", "x + 1"))),
    "falling breakpoints": (
        "do not increase",
        cost([{"upto": "5", "cost": "x + 1"}, *pieces("4", "x + 1", "x + 1")]),
    ),
    "negative cost": ("negative at 0", cost("x - 1")),
    "falling cost": ("decreases at 0", cost("x^2 - x + 1")),
    "concave near the end": ("not convex", cost("8x^2 - x^3")),
    "concave last piece": ("not convex", cost(pieces("2", "x + 1", "x + 1 - (x - 2)^2"))),
    "jump": ("cost jumps at 2", cost(pieces("2", "x + 1", "x + 2"))),
    "concave beyond one demand": (
        "not convex",
        whole(links("4x^2 - x^3", "0", demands=["1", "1"]), flows("0 1", "0 1")),
    ),
    "swapped cost": ("edge 'e1' differs", VALID, links("x", "x + 2", demands=["3"])),
    "swapped demand": ("player 'p0' differs", VALID, links("x", "x + 1", demands=["4"])),
    "one more edge": ("edge 'e2' differs", VALID, links("x", "x + 1", "0", demands=["3"])),
    "one edge fewer": ("edge 'e1' differs", VALID, links("x", demands=["3"])),
    "swapped bound": ("another bound", COUNTEREXAMPLE, COUNTEREXAMPLE["game"] | {"bound": "1"}),
}

_COPY = "parts/0/copies/0"
_PRODUCT = {
    "negative scale": ("scale of a part", edited(VALID, "parts/0/scale", "-1")),
    "false proof in a partial claim": (
        "links are flat",
        whole(FLAT, flows("1 0"), proof=[PARALLEL]) | {"claim": "partial", "count": None},
    ),
    "player without cuts": ("cuts are not those", edited(VALID, "cuts", {})),
    "cuts that stop early": ("to its target", edited(ASSUMED, "cuts/p0", ["s", "m", "n"])),
    "cuts that start late": ("from a source", edited(ASSUMED, "cuts/p0", ["m", "n", "t"])),
    "cut that a path avoids": (
        "'t' is not the next node",
        edited(whole(BRIDGE, flows("1 0 0 1 0")), "cuts/p0", ["s", "a", "t"]),
    ),
    "cut twice": ("'m' is not the next node", edited(ASSUMED, "cuts/p0", list("smmnt"))),
    "dropped part": ("no part covers", edited(VALID, "parts", [])),
    "dropped copy": ("no part covers", edited(ASSUMED, "parts/0/copies/1", GONE)),
    "no copy": ("has no copy", edited(VALID, "parts/0/copies", [])),
    "unequal copy": ("a copy differs", edited(ASSUMED, "game/edges/-1/cost", "4")),
    "edge twice": ("listed twice", edited(VALID, f"{_COPY}/edges", ["e0", "e1", "e1"])),
    "leg twice": ("a leg is unknown", edited(VALID, f"{_COPY}/legs", [["p0", "s"]] * 2)),
    "dropped edge": ("can leave its part", edited(VALID, f"{_COPY}/edges", ["e0"])),
    "empty copy": ("a part is empty", edited(VALID, _COPY, {"edges": [], "legs": []})),
    "foreign edge": ("none of its legs", edited(ASSUMED, f"{_COPY}/edges", ["e0", "e1", "e2"])),
    "count of one copy": ("count is not", edited(ASSUMED, "count", "2")),
    "count without a proof": ("count is not", edited(whole(LINKS, ANSWER), "count", "1")),
}

_LISTED = {
    "no equilibrium": ("no equilibrium is listed", whole(LINKS)),
    "repeated equilibrium": ("not shown to differ", whole(LINKS, ANSWER, ANSWER)),
    "repeated as a box": ("not shown to differ", whole(LINKS, ANSWER, BOX)),
    "repeated by another root": (
        "not shown to differ",
        whole(FLAT, *TWIN_ROOTS, divided("2 -16 16", "4/5 9/10")),
    ),
    "unknown flow": ("unknown leg or edge", whole(LINKS, flows("7/4 5/4 1"))),
    "negative flow": (
        "f0.2 is negative",
        whole(links("1", "1", "1"), flows("1 1 -1")),
    ),
    "flow above the demand": ("f0.1 is negative or above", whole(LOOP, flows("1 2 2 1"))),
    "lost flow": ("not conserved", whole(LINKS, flows("3/2 1"))),
    "nearly an equilibrium": ("cheapest paths", whole(LINKS, flows("1.75000001 1.24999999"))),
    "last leg off its best paths": (
        "leg 1 has flow",
        whole(links("1", "2", demands=["1", "1"]), flows("1 0", "0 1")),
    ),
    "flow in a circle": ("runs in a circle", whole(LOOP, flows("1 1 1 1"))),
    "moved interval": ("does not change sign", whole(FLAT, divided("-1 0 2", "0 1/2"))),
    "root at an end": ("does not change sign", whole(FLAT, divided("-1 2", "0 1/2"))),
    "reversed interval": ("does not change sign", whole(FLAT, divided("-1 0 2", "1 0"))),
    "zero polynomial": ("does not change sign", whole(FLAT, divided("0", "0 1"))),
    "three roots": ("more than one root", whole(FLAT, divided("-3 22 -48 32", "0 1"))),
    "hidden zero": (
        "stays unknown",
        whole(links("x^2", "1"), divided("-1 1 3 -3", "1/2 2/3")),
    ),
    "irrational root of rational flows": (
        "form is not the root",
        whole(FLAT, divided("-1 0 2", "0 1") | flows("1 0")),
    ),
    "repeated edge of a support": ("or repeated", whole(LINKS, BOX | {"support": [[0, 0]]})),
    "foreign edge of a support": ("foreign", whole(TWO_LEGS, TREE | {"support": [[2], [1, 0]]})),
    "support in pieces": ("meets none before", whole(BRIDGE, TREE | {"support": [[3, 0]]})),
    "short support": ("does not reach", whole(BRIDGE, TREE | {"support": [[0]]})),
    "support in a circle": (
        "support runs in a circle",
        whole(LOOP, BOX | {"support": [[0, 1, 2, 3]], "centre": ["1/2"]}),
    ),
    "zero radius": ("radius is not positive", whole(LINKS, BOX | {"radii": ["0"]})),
    "zero of F below 0": (
        "box is negative",
        whole(links("x", "x + 7", demands=["3"]), BOX | {"centre": ["-1/4"]}),
    ),
    "moved box": ("Krawczyk", whole(LINKS, BOX | {"centre": ["1.250000002"]})),
    "singular inverse": ("Krawczyk", whole(LINKS, BOX | {"inverse": [["0"]], "centre": ["1"]})),
    "cheaper edge off the support": ("cheaper path", whole(LINKS, TREE | {"support": [[0]]})),
    "cheaper edge from an inner node": (
        "cheaper path",
        whole(edited(BRIDGE, "edges/3/cost", "1"), TREE | {"support": [[0, 1, 3]]}),
    ),
    "unmet assumption": ("meet an assumption", assuming([ANSWER], {"f0.0": "1"}, "=")),
    "unmet inequality": ("meet an assumption", assuming([ANSWER], {"f0.0": "-1"}, ">=")),
    "unmet strict assumption": ("meet an assumption", assuming([ANSWER], {}, ">")),
    "assumption on a box": ("meet an assumption", assuming([BOX], {"f0.0": "1"}, ">")),
    "unknown relation": ("relation must be", assuming([ANSWER], {"f0.0": "1"}, "<")),
    "assumption without a proof": ("unknown field", whole(LINKS, ANSWER, assumptions=[])),
}

_DEFINE = step("define", name="same", polynomial={"f0.0": "1"})
_STEPS = {
    "empty proof": ("still open", proof()),
    "dropped case": ("still open", proof(split("f0.0"), PARALLEL)),
    "step after the end": ("goes on after", proof(PARALLEL, PARALLEL)),
    "unknown rule": ("unknown rule 'trust'", proof(step("trust"))),
    "fact of a sibling": (
        "step 3: no fact 'new'",
        proof(split("f0.0"), derive(["1", "split"]), PARALLEL, refute(["1", "new"])),
    ),
    "range of a sibling": (
        "step 2: f0.0 is not fixed",
        proof(split("f0.0"), PARALLEL, refute(["1", "f0.0="])),
    ),
    "no slack at zero flow": (
        "s0.0 is not fixed",
        proof(tighten(["f0.0>", "0", []]), refute(["1", "s0.0="])),
    ),
    "bound of no variable": ("no fact 'y>'", proof(refute(["1", "y>"]))),
    "bound on no side": ("no fact 'x0!'", proof(refute(["1", "x0!"]))),
    "term without a fact": ("needs a multiplier and a fact", proof(refute(["-1"]))),
    "negative multiplier": ("positive multiplier", proof(refute(["-1", "c1>"], ["-1", "c1<"]))),
    "zero times a strict fact": (
        "positive multiplier",
        proof(split("f0.0"), PARALLEL, refute(["0", "split"])),
    ),
    "polynomial times an inequality": ("expected a string", proof(refute([{"1": "-1"}, "c1>"]))),
    "empty combination": ("no contradiction", proof(refute())),
    "zero that is not strict": ("no contradiction", proof(split("f0.0"), refute(["1", "split"]))),
    "positive and strict": (
        "no contradiction",
        proof(split("f0.0"), PARALLEL, refute(["1", "split"])),
    ),
    "strict times weak": (
        "no contradiction",
        proof(split("f0.0"), PARALLEL, refute(["1", "split", "p0.0>"])),
    ),
    "strict times an equation": (
        "no contradiction",
        proof(split("f0.0"), PARALLEL, refute(["1", "split", "p0.0="])),
    ),
    "flipped sign": ("no contradiction", edited(ALGEBRA, "parts/0/proof/-1/terms/0/0", "1")),
    "changed multiplier": (
        "not in t alone",
        edited(twin_roots(), "parts/0/proof/1/terms/0/0", "2"),
    ),
    "vanishing too much": (
        "fact's negative",
        proof(step("vanish", name="new", fact="x0>", terms=[["1", "x0<"]])),
    ),
    "strict curve": ("must be = or >=", proof(curve({"x0": "1"}, ">"))),
    "false equation of a curve": ("does not hold", proof(curve({"c0": "1"}, "="))),
    "false inequality of a curve": ("does not hold", proof(curve({"c0": "-1", "1": "2"}, ">="))),
    "curve of the first piece only": (
        "does not hold",
        whole(
            links(pieces("1/2", "0", "(x - 1/2)^2"), "0"),
            flows("0 1"),
            proof=[curve({"c0": "1"}, "=")],
        ),
    ),
    "curve of another edge": ("unknown variable 'x1'", proof(curve({"x1": "1"}, ">="))),
    "tightening no variable": ("names no bound", proof(tighten(["y<", "0", []]))),
    "tightening no side": ("names no bound", proof(tighten(["x0=", "3", []]))),
    "last bound too tight": (
        "x1> does not follow",
        proof(tighten(["x0<", "3", []], ["x1>", "1e-30", []])),
    ),
    "idle on a foreign edge": (
        "no such edge",
        whole(TWO_LEGS, flows("0 0 1", "0 1"), proof=[step("idle", leg=1, edge=0)]),
    ),
    "idle on an open path": (
        "through the edge is still open",
        whole(BRIDGE, flows("1 0 0 1"), proof=[split("f0.1"), step("idle", leg=0, edge=4)]),
    ),
    "idle after giving up": (
        "too many paths",
        whole(BRIDGE, flows("1 0 0 1"), proof=[step("idle", leg=0, edge=4)]),
        None,
        (rules, "_MOST_PATH_STEPS", 1),
    ),
    "t twice": ("already defined", proof(_DEFINE, _DEFINE)),
    "factors of an inequality": ("not an equation", proof(factors("x0>", [{"x0": "1"}, 1]))),
    "no factors": ("do not multiply", proof(factors("total0"))),
    "factor of one term": ("do not multiply", proof(factors("total0", [{"x0": "1"}, 1]))),
    "factor with a wrong sign": (
        "do not multiply",
        proof(factors("total0", [{"x0": "1", "f0.0": "1"}, 1])),
    ),
    "factors of zero": ("do not multiply", proof(derive(), factors("new", [{}, 1]))),
}

_TIGHT = [split("s0.0"), split("s0.1")]
_LEAVES = {
    "roots of zero": (
        "not in t alone",
        proof(derive(), step("roots", fact="new", solve=[], roots=[])),
    ),
    "unsolved flow": ("left unknown", solving("same")),
    "two unknowns": ("one new variable", solving("balance0.0")),
    "no unknown": ("one new variable", solving("same", "same")),
    "unknown in a product": ("one new variable", solving("same", "total0", "slack0.1", "gap")),
    "dropped root": ("root is missing", twin_roots(("0 1/2", 0))),
    "one root twice": ("overlap", twin_roots(("0 1/2", 0), ("0 1/2", 0))),
    "dismissed equilibrium": ("dismissed", twin_roots(("0 1/2", 0), ("1/2 1", None))),
    "root above the one named": ("it names", twin_roots(("0 1/2", 0), ("1/2 1", 0))),
    "root below the one named": ("it names", twin_roots(("0 1/2", 1), ("1/2 1", 1))),
    "root of another polynomial": (
        "it names",
        edited(
            pinned("1 0 -5 0 6", [divided("-1 0 2", "0 1")], []),
            "parts/0/proof/2/roots",
            [{"interval": ["1/2", "2/3"], "equilibrium": 0}],
        ),
    ),
    "root with other flows": (
        "it names",
        edited(ASSUMED, "parts/0/proof/-1/roots/0/equilibrium", 0),
    ),
    "root named as a box": (
        "it names",
        edited(
            ALGEBRA,
            "parts/0/equilibria/0",
            BOX | {"centre": ["0.42264973081"], "inverse": [["0.29"]]},
        ),
    ),
    "box with an open slack": (
        "s0.1 is not known",
        proof(split("s0.0"), box([[0, 1]], [["1/4"]], ["1"])),
    ),
    "box with an open flow": ("f0.1 is not known", proof(split("s0.0"), box([[0]], [], []))),
    "box without the equilibrium's edge": (
        "does not solve",
        proof(split("s0.0"), split("f0.1"), box([[0]], [], [])),
    ),
    "box on another support": (
        "does not solve",
        whole(LINKS, BOX, proof=[split("s0.0"), split("f0.1"), box([[0]], [], [])]),
    ),
    "box where the equilibrium has slack": (
        "does not solve",
        whole(links("x", "9"), flows("1 0"), proof=[*_TIGHT, box([[0, 1]], [["1/2"]], ["1"])]),
    ),
    "box of a continuum": (
        "may be singular",
        whole(FLAT, flows("1 0"), proof=[*_TIGHT, box([[0, 1]], [["1"]], ["1"])]),
    ),
    "box that is regular only in the case": (
        "may be singular",
        whole(
            links(pieces("1/2", "0", "(x - 1/2)^2"), "0"),
            flows("0 1"),
            proof=[
                *_TIGHT,
                step("sign", name="low", polynomial={"x0": "1", "1": "-3/4"}),
                step("sign", name="high", polynomial={"x0": "1", "1": "-2/3"}),
                split("p0.0"),
                box([[0, 1]], [["1/4"]], ["1"]),
            ],
        ),
    ),
    "box with a negative radius": (
        "radius is not positive",
        whole(FLAT, flows("1 0"), proof=[*_TIGHT, box([[0, 1]], [["1"]], ["-1"])]),
    ),
    "box with a negative radius for a total": (
        "total's radius is not positive",
        proof(*_TIGHT, box([[0, 1]], [["1/4"]], ["1"]) | {"totals": ["1", "-1"]}),
    ),
    "box with too small a radius for a total": (
        "may be singular",
        proof(*_TIGHT, box([[0, 1]], [["1/5"]], ["1"]) | {"totals": ["1", "1/10"]}),
    ),
    "degree 8 for two players": (
        "too steep",
        whole(links("x^8", "x^8", demands="22"), flows("1 1", "1 1"), proof=[MONOTONE]),
    ),
    "steep last piece": (
        "too steep",
        whole(
            links("1", pieces("1", "1", "1 + (x - 1)^2"), demands="11"),
            flows("1/2 1/2", "1/2 1/2"),
            proof=[MONOTONE],
        ),
    ),
    "monotone on a flat cycle": ("among flat", whole(BRIDGE, flows("1 0 0 1"), proof=[MONOTONE])),
    "flat edge of the equilibrium alone": (
        "among flat",
        whole(FLAT, flows("1 0"), proof=[split("f0.0"), MONOTONE]),
    ),
    "parallel on a bridge": ("not parallel", whole(BRIDGE, flows("1 0 0 1"), proof=[PARALLEL])),
    "two flat links": ("links are flat", whole(FLAT, flows("1 0"), proof=[PARALLEL])),
    "flat up to the equilibrium": (
        "links are flat",
        whole(links(pieces("1/2", "0", "(x - 1/2)^2"), "0"), flows("1/2 1/2"), proof=[PARALLEL]),
    ),
}

_SHIFT = [move("-1/2", 0), move("1/2", 1)]
_SEGMENTS = {
    "no segment": ("no part has a segment", edited(whole(LINKS, ANSWER), "claim", "infinite")),
    "no moves": ("change no flow", on_links()),
    "moves that cancel": ("change no flow", on_links(move("1/2", 0), move("-1/2", 0))),
    "move that adds flow": ("leg's demand", on_links(move("1/2", 0))),
    "moves that take too much": ("more than there is", on_links(*_SHIFT, *_SHIFT)),
    "move on a slope": ("not flat", whole(LINKS, ANSWER, segment=[_SHIFT])),
    "move on to a slope": (
        "not flat",
        whole(links("0", pieces("1/4", "0", "(x - 1/4)^2")), flows("1 0"), segment=[_SHIFT]),
    ),
    "move to a dearer link": ("leg pays", whole(links("1", "2"), flows("1 0"), segment=[_SHIFT])),
    "move along half a path": (
        "simple path",
        whole(BRIDGE, flows("1 0 0 1"), segment=[[move("-1", 0, 3), move("1", 1)]]),
    ),
    "move round a circle": (
        "simple path",
        whole(LOOP, flows("1 0 0 1"), segment=[[move("-1", 0, 3), move("1", 0, 1, 2, 3)]]),
    ),
}


def _squaring(*first):
    return proof(*first, *[derive(["1", "new", "new"])] * 40)


def _root_of(coefficients, interval="0 1"):
    return whole(FLAT, divided(" ".join(map(str, coefficients)), interval))


_DENSE = [-1, *(k**5 % 89 + 1 for k in range(1000))]
_SIZES = {
    "long number": ("allowed size", edited(VALID, "count", "1" * 400_000)),
    "huge exponent of ten": ("allowed size", edited(VALID, "count", "1e999999999")),
    "tower": ("up to 1,000", cost("9^9^9")),
    "power of a power": ("degree above", cost("(x^1000)^1000")),
    "power of a huge number": ("million bits", cost("(9^1000)^1000")),
    "power of a wide polynomial": ("too long", cost("(x + 1e300)^1000")),
    "deep brackets": ("nested too deeply", cost("(" * 10_000)),
    "deep signs": ("nested too deeply", cost("-" * 10_000)),
    "deep JSON": ("cannot be read", ("c.json", "[" * 100_000)),
    "long monomial": ("degree above", proof(split("*".join(["x0"] * 1001)))),
    "high power of a factor": (
        "too many terms",
        proof(factors("total0", [{"x0": "1", "1": "1"}, 999])),
    ),
    "bound on a high power": (
        "million bits",
        whole(
            links("x", "x", demands=["2e999"]),
            flows("1e999 1e999"),
            proof=[step("define", name="new", polynomial={"*".join(["x0"] * 400): "1"})],
        ),
    ),
    "squaring a variable": ("degree above", _squaring(derive(["1", "x0>"]))),
    "squaring a sum": ("too many terms", _squaring(derive(["1", "slack0.0"]))),
    "squaring a number": ("million bits", _squaring(derive(["7", "x0>"], ["7", "x0<"]))),
    "squaring a wide sum": ("too long", _squaring(derive(["1e99999", "slack0.0", "total0"]))),
    "large denominators": (
        "million bits",
        cost("x/(2^1000)^900 + 1/(3^1000)^70"),
    ),
    "Sturm chain of big numbers": (
        "too long",
        _root_of(f"{c}e{k % 2 * 3000}" for k, c in enumerate(_DENSE)),
    ),
    "Sturm chain of small numbers": ("too long", _root_of(_DENSE)),
    "value at a long number": ("million bits", _root_of(_DENSE, "0 1e-99999")),
    "convexity up to a long number": (
        "million bits",
        whole(links("x^99", "1", demands=["1e99999"])),
    ),
    "long division": (
        "too long",
        edited(
            _root_of([-1, "1e9999"]), ("parts", 0, "equilibria", 0, "flows", "f0.0"), ["1"] * 999
        ),
    ),
}

FORGERIES = {
    name: Forgery(*arguments)
    for group in (
        _READING,
        _COSTS,
        _PRODUCT,
        _LISTED,
        _STEPS,
        _LEAVES,
        _SEGMENTS,
        _SIZES,
        WIDER | ROADS | HELD,
    )
    for name, arguments in group.items()
}
