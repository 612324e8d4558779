"""The frozen samples, and short ways to write or edit a small certificate by hand."""

import copy
import json
from fractions import Fraction
from pathlib import Path

SAMPLES = Path(__file__).parent / "samples"
NAMES = sorted(path.stem for path in SAMPLES.glob("*.json"))
GONE = object()


def sample(name):
    return json.loads((SAMPLES / f"{name}.json").read_text())


def edited(data, path, value):
    """Return a copy with the value, or GONE, at a path: a tuple, or text like "parts/0/proof"."""
    if isinstance(path, str):
        path = [int(key) if key.lstrip("-").isdigit() else key for key in path.split("/")]
    key, *rest = path
    data = copy.copy(data)
    if rest:
        data[key] = edited(data[key], rest, value)
    elif value is GONE:
        del data[key]
    else:
        data[key] = value
    return data


def places(data, path=()):
    """Yield each path below the data, with the value there."""
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield (*path, key), value
            yield from places(value, (*path, key))


def network(edges, players):
    """Edges are ("st", cost) and players ("st", demand), with one letter for each node."""

    def records(prefix, field, rows):
        return [
            {"id": f"{prefix}{k}", "from": ends[0], "to": ends[1], field: value}
            for k, (ends, value) in enumerate(rows)
        ]

    return {"edges": records("e", "cost", edges), "players": records("p", "demand", players)}


def links(*costs, demands=("1",)):
    return network([("st", cost) for cost in costs], [("st", demand) for demand in demands])


def pieces(point, before, after):
    return [{"upto": point, "cost": before}, {"cost": after}]


def flows(*legs):
    """Return a rational equilibrium from text like "7/4 5/4" for each leg."""
    return {
        "flows": {
            f"f{i}.{e}": [flow]
            for i, leg in enumerate(legs)
            for e, flow in enumerate(leg.split())
            if flow != "0"
        }
    }


def divided(polynomial, interval):
    """Return the flows t and 1 - t on two links, for a root t."""
    root = {"form": {"f0.0": "1"}, "polynomial": polynomial.split(), "interval": interval.split()}
    return {"flows": {"f0.0": ["0", "1"], "f0.1": ["1", "-1"]}, "root": root}


def whole(game, *equilibria, **extra):
    """Return a certificate with the game as its one part. `proof` or `segment` sets the claim."""
    claim = "complete" if "proof" in extra else "infinite" if "segment" in extra else "partial"
    only = {
        "edges": [edge["id"] for edge in game["edges"]],
        "legs": [[player["id"], player["from"]] for player in game["players"]],
    }
    return {
        "format": "asrg-certificate",
        "version": 1,
        "claim": claim,
        "count": str(len(equilibria)) if claim == "complete" else None,
        "game": game,
        "cuts": {player["id"]: [player["from"], player["to"]] for player in game["players"]},
        "parts": [{"copies": [only], "equilibria": list(equilibria), **extra}],
    }


def step(rule, **arguments):
    return {"rule": rule, **arguments}


def split(variable, name="split"):
    """Return the step whose first case has the variable at 0, and whose second has it positive."""
    return step("sign", name=name, polynomial={variable: "1"})


def move(amount, *path):
    return {"amount": amount, "path": list(path)}


def pinned(polynomial, equilibria, roots):
    """Return a proof about two flat links, assuming that f0.0 is a root of the polynomial.

    Every flow there is an equilibrium. `roots` has pairs like ("0 1/2", position).
    """

    def monomial(*names):
        return "*".join(names) or "1"

    coefficients = dict(enumerate(map(Fraction, polynomial.split())))
    assumed = {monomial(*["f0.0"] * k): str(c) for k, c in coefficients.items() if c}
    quotient = {
        monomial(*["f0.0"] * j, *["t"] * (k - 1 - j)): str(c)
        for k, c in coefficients.items()
        for j in range(k)
        if c
    }
    proof = [
        step("define", name="same", polynomial={"f0.0": "1"}),
        step("derive", name="u", terms=[["1", "assumption0"], [quotient, "same"]]),
        step(
            "roots",
            fact="u",
            solve=["same", "balance0.0"],
            roots=[{"interval": ends.split(), "equilibrium": known} for ends, known in roots],
        ),
    ]
    assumption = {"label": "pinned", "polynomial": assumed, "relation": "="}
    return whole(links("1", "1"), *equilibria, assumptions=[assumption], proof=proof)
