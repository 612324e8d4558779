"""Random damage to a certificate ends in RejectedError, or leaves a statement that is true."""

import json
import random
from fractions import Fraction

import pytest

from asrg import load_game
from certificates import RejectedError, check
from gadget import audit, verify
from tests.certificates.building import GONE, NAMES, edited, places, sample
from tests.certificates.wider_forgeries import HONEST

JUNK = [None, True, False, -1, 0, 1, 2, 10**30, 0.5, "", "0", "1", "-1", "1/2", "1e-99", "1e99"]
JUNK += ["t", "x", "=", ">", ">=", "f0.0", "x0<", "\ud800", [], {}, [[]], [None], {"1": "1"}]
JUNK += ["complete", "infinite", "partial"]


def mutated(data, draw):
    """Drop, repeat, reorder, rename, replace or transplant one thing."""
    everything = list(places(data))
    (path, value), (other_path, other) = draw.choices(everything, k=2)
    options = [GONE, draw.choice(JUNK), other]
    options.append(draw.choice([each for _, each in everything if type(each) is type(value)]))
    if isinstance(value, list) and value:
        options += [[*value, draw.choice(value)], draw.sample(value, len(value))]
    if isinstance(value, dict):
        options.append(value | {str(other_path[-1]): other})
    if isinstance(value, str):
        options += [f"-{value}".removeprefix("--"), f"{value}1"]
    return edited(data, path, draw.choice(options))


def assert_true(report, mutant, original, folder):
    """Test the flows by the engine's own route, and the count by a fresh audit if need be."""
    (folder / "game.json").write_text(json.dumps(mutant["game"]))
    game = load_game(folder / "game.json")
    for equilibrium in report.equilibria:
        assert verify(game, equilibrium["flows"], tolerance=Fraction(1, 10**20)).equilibrium
    if report.assumptions:
        assert report.count == check(original, listed=0).count
    elif report.status != "partial":
        truth = check(original, listed=0) if mutant["game"] == original["game"] else audit(game)
        assert (report.status, report.count) == (truth.status, truth.count)


def fuzz(name, seed, rounds, folder):
    """Return how many mutants were rejected, having tested the others."""
    draw, original, rejected = random.Random(seed), sample(name), 0
    for _ in range(rounds):
        mutant = mutated(original, draw)
        mutant = mutated(mutant, draw) if draw.random() < 0.2 else mutant
        if json.dumps(mutant) == json.dumps(original):
            continue
        try:
            report = check(mutant)
        except RejectedError as error:
            rejected += 1
            message = str(error)
        else:
            assert_true(report, mutant, original, folder)
            continue
        assert message.isprintable()
    return rejected


@pytest.mark.parametrize("name", [name for name in NAMES if name not in ("box", "counterexample")])
def test_mutants(name, tmp_path):
    assert fuzz(name, 0, 150, tmp_path) > 75


@pytest.mark.parametrize("name", HONEST)
def test_mutants_of_version_2_are_accepted_or_rejected_cleanly(name):
    draw, messages = random.Random(0), []
    for _ in range(100):
        try:
            check(mutated(HONEST[name], draw))
        except RejectedError as error:
            messages.append(str(error))
    assert len(messages) > 50
    assert all(message.isprintable() for message in messages)
