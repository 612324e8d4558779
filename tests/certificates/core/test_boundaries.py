"""False statements that would pass if the checker slipped at an end, a name or a factor.

Each comes with the true statement next to it, so that it fails for being false.
"""

import pytest

from certificates import RejectedError, check
from tests.certificates.building import (
    GONE,
    edited,
    flows,
    links,
    move,
    network,
    pieces,
    step,
    whole,
)
from tests.certificates.wider_forgeries import (
    ANSWER,
    CONFINED,
    KINK,
    LINKS,
    MONOTONE,
    PARALLEL,
    merged,
    own,
)

# Beyond the reach of 1, this cost falls.
FALLING = pieces("1", "x", "-99x")


def forced(game, *equilibria, **extra):
    """The last player must take the first link."""
    certificate = edited(whole(game, *equilibria, **extra), "game/players/-1/edges", ["e0"])
    return edited(certificate, "parts/0/copies/0/legs/-1", GONE)


def slope_after(slope, tie):
    """Claim a least slope where the total is at least 1, or above 1, and then stop."""
    cut = step("sign", name="cut", polynomial={"x0": "1", "1": "-1"}, tie=tie)
    claim = step("tighten", bounds=[["d0>", slope, [["1", "d0>"]]]])
    game = links(KINK, "3", demands="3")
    return whole(game, flows("1 2"), proof=[cut, MONOTONE, claim, MONOTONE])


def renamed(bound):
    """A fact takes the name of a bound, and must not be read as that bound."""
    fact = step("derive", name="x0<", terms=[["1", "x0>"]])
    claim = step("tighten", bounds=[["x0<", bound, [["1", "x0<"], ["1", "f0.0<"]]]])
    return whole(LINKS, ANSWER, proof=[fact, claim, PARALLEL])


def sibling(bound):
    """The first subcase has x0 <= 1, and the second must not inherit that."""
    cut = step("sign", name="cut", polynomial={"x0": "1", "1": "-1"})
    first, second = (step("tighten", bounds=[["x0<", b, [["1", "x0<"]]]]) for b in ("1", bound))
    return whole(LINKS, ANSWER, proof=[cut, first, PARALLEL, second, PARALLEL])


def confined(bound):
    claim = step("tighten", bounds=[["f0.0<", bound, [["1", "f0.0<"]]]])
    return whole(LINKS, CONFINED | {"steps": [*CONFINED["steps"], claim]})


def decided(certificate, bound, ground=None):
    """Claim a no on that ground, or else a yes at the first equilibrium."""
    copies = len(certificate["parts"][0]["copies"])
    proof = {"parts": [ground], "sums": []} if ground else {"witness": [0] * copies}
    corollary = {"kind": "decision", "answer": not ground, "bits": 64, "proof": proof}
    return edited(certificate, "game/bound", bound) | {"corollary": corollary}


def scaled():
    """Two identical players cross two pairs of links, the second 3 times as dear. Each pays 4."""
    edges = [("sm", "x"), ("sm", "x"), ("mt", "3x"), ("mt", "3x")]
    certificate = whole(network(edges, [("st", "1")] * 2), flows("1 1"), proof=[MONOTONE])
    copies = [
        {"edges": names, "legs": [[["p0", "p1"], start]]}
        for names, start in ((["e0", "e1"], "s"), (["e2", "e3"], "m"))
    ]
    certificate["parts"][0] |= {"copies": copies, "scale": "7"}
    return certificate | {"cuts": {"p0": list("smt"), "p1": list("smt")}}


def moving(amount):
    """Forced flow leaves 1/2 of the first link's constant piece."""
    game = links(pieces("3/2", "1", "x - 1/2"), "1", demands="11")
    return forced(game, flows("0 1"), segment=[[move(amount, 0), move(f"-{amount}", 1)]])


_UNDER = links(KINK, "3", demands="11")
_TWINS = merged(links("1", "x + 1", demands="11"), flows("2 0"))
_CROSSING = forced(own(links("x", "x", demands="11"), e0="9x"), flows("1/4 3/4"), proof=[PARALLEL])

PAIRS = {
    "a piece beyond the reach": (
        "cheapest",
        whole(links(FALLING, "2"), flows("1 0"), proof=[PARALLEL]),
        whole(links(FALLING, "1.99"), flows("1 0"), proof=[PARALLEL]),
    ),
    "a piece that forced flow brings within reach": (
        "jumps at 1",
        forced(links(FALLING, "2", demands=["1/2", "1/2"]), flows("1/2 0")),
        forced(links(FALLING, "2", demands=["1/2", "0.51"]), flows("1/2 0")),
    ),
    "a kink under forced flow": (
        "cheapest",
        forced(_UNDER, flows("1/3 2/3"), proof=[PARALLEL]),
        forced(_UNDER, flows("1 0"), proof=[PARALLEL]),
    ),
    "a kink at the end of a range": (
        "does not follow",
        slope_after("3", "below"),
        slope_after("3", "above"),
    ),
    "a move past a kink under forced flow": ("not flat", moving("0.49"), moving("0.51")),
    "a fact with the name of a bound": ("does not follow", renamed("9"), renamed("1")),
    "the range of a sibling": ("does not follow", sibling("3"), sibling("1")),
    "a confined flow that is narrowed to nothing": (
        "does not follow",
        confined("2"),
        confined("1"),
    ),
    "one equilibrium, confined and exact": (
        "not shown to differ",
        whole(LINKS, CONFINED, proof=[MONOTONE]),
        whole(LINKS, CONFINED, ANSWER, proof=[MONOTONE]),
    ),
    "a yes within the bounds of a confined equilibrium": (
        "not shown to keep",
        decided(whole(LINKS, CONFINED), "99"),
        decided(whole(LINKS, CONFINED), "5.87"),
    ),
    "a no within the bounds of a confined equilibrium": (
        "leave a choice",
        decided(whole(LINKS, CONFINED), "2", "alike"),
        decided(whole(LINKS, CONFINED), "47/8", "alike"),
    ),
    "a yes for scaled copies of a shared leg": (
        "not shown to keep",
        decided(scaled(), "4"),
        decided(scaled(), "3.99"),
    ),
    "a no for scaled copies of a shared leg": (
        "leave a choice",
        decided(scaled(), "3.99", "listed"),
        decided(scaled(), "4", "listed"),
    ),
    "the least bill of a shared leg": (
        "leave a choice",
        decided(_TWINS, "0.99", "least"),
        decided(_TWINS, "1", "least"),
    ),
    "the scaled bill of a player without a choice": (
        "not shown to keep",
        decided(edited(_CROSSING, "parts/0/scale", "7"), "45/4"),
        decided(edited(_CROSSING, "parts/0/scale", "7"), "11.24"),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_true_statement_passes_and_the_false_one_does_not(name):
    reason, true, false = PAIRS[name]
    check(true)
    with pytest.raises(RejectedError, match=reason):
        check(false)


def test_the_optimum_of_scaled_copies_is_in_the_games_own_units():
    entry = {
        "flow": {"f0.0": "1", "f0.1": "1"},
        "proof": [{"prices": ["2/7", "2/7"], "tangents": ["1", "1"]}],
    }
    optimum = check(scaled() | {"optimum": [[entry, entry]]}).optimum
    assert (optimum.social_optimum.exact, optimum.price_of_anarchy.exact) == (8, 1)
