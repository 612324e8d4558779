"""Forgeries that would pass if a rule forgot tolls, zones, trips or nonatomic players."""

from certificates.core.model import product
from tests.certificates.building import edited, flows, links, move, network, sample, step, whole

PARALLEL, MONOTONE = step("parallel", equilibrium=0), step("monotone", equilibrium=0)


def in_version_3(game, *equilibria, **extra):
    return whole(game, *equilibria, **extra) | {"version": 3}


def selfish(game, *players):
    for player in players:
        game = edited(game, f"players/{player}/nonatomic", True)
    return game


def trip(ends, demand):
    return {"from": ends[0], "to": ends[1], "demand": demand}


def fleet(*trips):
    """Return a certificate that treats a player with these trips as one from s to t."""
    certificate = in_version_3(PIGOU, flows("1/2 1/2"), proof=[PARALLEL])
    return edited(certificate, "game/players/0", {"id": "p0", "trips": list(trips)})


def shortcut(zones, flow):
    """Return a certificate for a game whose free path from s to t leads through z."""
    game = network([("st", "x"), ("sz", "0"), ("zt", "0")], [("st", "1")]) | {"zones": zones}
    return in_version_3(game, flows(flow))


def zoned():
    """Return an instance of version 1, and the same game with a zone that bars nothing new."""
    instance = sample("counterexample")
    for n, player in enumerate(instance["game"]["players"]):
        if player["id"] != "p":
            usable = [edge["id"] for edge in instance["game"]["edges"][1:]]
            instance = edited(instance, ("game", "players", n, "edges"), usable)
    return instance, sample("counterexample")["game"] | {"zones": ["p.source"]}


def as_a_team(*keys, **costs):
    """Return a certificate in which p0 stands for its two players, with these keys of the cuts."""
    certificate = in_version_3(PIGOU, flows("2/3 4/3"), proof=[PARALLEL])
    certificate = edited(certificate, "game/players/0/count", "2")
    certificate = edited(certificate, "game/edges/1/costs", costs)
    return certificate | {"cuts": {key: ["s", "t"] for key in keys}}


PIGOU = links("x", "1")
TOLLED = edited(PIGOU, "edges/0/toll", "1/2")
CROWDS = selfish(links("x", "x", demands="11"), 0, 1)  # They can trade flow between the links.
HALVES = flows("1/2 1/2", "1/2 1/2")
MIXED = selfish(links("x^4", "x^4", demands="11"), 1)
ONE_LEG = [[["p0", "p1"], "s"]]

ROADS = {
    **{
        f"{key} in version {version}": (
            f"'{key}' needs format version 3",
            edited(whole(PIGOU, flows("1/2 1/2")), path, value) | {"version": version},
        )
        for version in (1, 2)
        for key, path, value in [
            ("toll", "game/edges/1/toll", "0"),
            ("zones", "game/zones", []),
            ("nonatomic", "game/players/0/nonatomic", False),
            ("trips", "game/players/0", {"id": "p0", "trips": [trip("st", "1")]}),
        ]
    },
    "a team with an odd one out": ("have different costs", as_a_team("p0", p0_2="5")),
    "a player beside its own team": ("cuts are not those", as_a_team("p0", "p0_2")),
    "a team of nobody": ("cuts are not those", as_a_team("p0", "p1")),
    "no id": ("'id' is missing", edited(fleet(), "game/players/0", {"trips": []})),
    "unknown capacity": ("a capacity is unknown", fleet() | {"capacities": {"e2": "1"}}),
    "a field that parts leave out": (
        "does not cover edge 'e0' with 'toll'",
        in_version_3(TOLLED, flows("1/4 3/4")),
        None,
        (product, "COVERED", ()),
    ),
    "lists taken for zones in the reduction": ("reduction does not cover 'zones'", *zoned()),
    "no trips": ("list of trips is empty", fleet()),
    "trip with a toll": ("a trip has from, to", fleet(trip("st", "1") | {"toll": "1"})),
    "trips and a demand": (
        "unknown field 'demand'",
        edited(fleet(trip("st", "1")), "game/players/0/demand", "1"),
    ),
    "negative trip": ("demand is negative", fleet(trip("st", "2"), trip("st", "-1"))),
    "second trip forgotten": ("has several trips", fleet(trip("st", "1/2"), trip("ts", "1/2"))),
    "repeated trip forgotten": ("not conserved", fleet(trip("st", "1"), trip("st", "1"))),
    "nonatomic as text": (
        "not true or false",
        edited(fleet(trip("st", "1")), "game/players/0/nonatomic", "false"),
    ),
    "subsidy": ("toll is negative", in_version_3(edited(PIGOU, "edges/1/toll", "-1"), HALVES)),
    "toll hides a negative cost": (
        "negative at 0",
        in_version_3(edited(TOLLED, "edges/0/cost", "x - 1/2"), flows("1/2 1/2")),
    ),
    "toll forgotten": ("not on its cheapest", in_version_3(TOLLED, flows("1/2 1/2"))),
    "toll forgotten by a move": (
        "change what a leg pays",
        in_version_3(
            edited(links("1", "1"), "edges/1/toll", "1"),
            flows("1 0"),
            segment=[[move("-1", 0), move("1", 1)]],
        ),
    ),
    "through a zone": ("a leg is unknown, has no choice", shortcut(["z"], "0 1 1")),
    "cut at a zone": (
        "'t' is not the next node",
        in_version_3(network([("sz", "x"), ("zt", "x")], [("st", "1")]) | {"zones": ["z"]})
        | {"cuts": {"p0": ["s", "z", "t"]}, "parts": []},
    ),
    "crowd taken for a fleet": (
        "not on its cheapest",
        in_version_3(selfish(PIGOU, 0), flows("1/2 1/2")),
    ),
    "two crowds on parallel links": (
        "two of the legs",
        in_version_3(CROWDS, HALVES, proof=[PARALLEL]),
    ),
    "two crowds are monotone": ("flow can shift", in_version_3(CROWDS, HALVES, proof=[MONOTONE])),
    "two crowds with a modulus": (
        "modulus is too large",
        in_version_3(CROWDS, HALVES, proof=[MONOTONE | {"moduli": [["1/2", "1"]] * 2}]),
    ),
    "two crowds as one leg": (
        "a nonatomic player shares a leg",
        edited(
            in_version_3(CROWDS, flows("1 1"), proof=[PARALLEL]), "parts/0/copies/0/legs", ONE_LEG
        ),
    ),
    "a fleet and a crowd as one leg": (
        "a nonatomic player shares a leg",
        edited(
            in_version_3(MIXED, flows("1 1"), proof=[PARALLEL]), "parts/0/copies/0/legs", ONE_LEG
        ),
    ),
    "crowd counted as one player": ("too steep", in_version_3(MIXED, HALVES, proof=[MONOTONE])),
    **{
        f"another game by its {name}": (
            f"another game: {where} differ",
            in_version_3(PIGOU, flows("1/2 1/2")),
            game,
        )
        for name, where, game in [
            ("toll", "edge 'e0'", TOLLED),
            ("crowd", "player 'p0'", selfish(PIGOU, 0)),
            ("trips", "player 'p0'", fleet(trip("st", "1"), trip("ts", "0"))["game"]),
            ("zones", "its zones", PIGOU | {"zones": ["s"]}),
        ]
    },
}
