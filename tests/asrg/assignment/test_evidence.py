from fractions import Fraction

from asrg import Game, Player
from asrg.assignment.evidence import OriginPath, exact_evidence, path_flows
from asrg.assignment.network import model_of
from asrg.assignment.proving import Prover
from asrg.assignment.search import best_iterate
from asrg.workers.deadline import NEVER

ENDS = ["su", "sv", "uv", "vu", "ut", "vt"]


def test_exact_flows_are_kept_but_for_their_cycles():
    game = Game([(ends, *ends, "x") for ends in ENDS], [("p", "s", "t", 1)])
    paths = [OriginPath("s", (0, 2, 5), Fraction(4, 7)), OriginPath("s", (1, 3, 4), Fraction(3, 7))]
    found = Prover(game).regrets(exact_evidence(model_of(game), {"p": paths}))
    assert [7 * total for total in found.totals.values()] == [4, 3, 1, 0, 3, 4]


def test_identical_players_each_get_their_share_of_the_paths():
    game = Game([("s", "t", "x"), ("s", "t", 1)], [Player("p", "s", "t", "1/2", count=2)])
    model = model_of(game)
    ((name, paths),) = path_flows(model, best_iterate(model, 1e-12, NEVER)).items()
    assert name == "p_1"
    assert [(path.edges, round(6 * path.amount, 9)) for path in paths] == [((0,), 2), ((1,), 1)]
