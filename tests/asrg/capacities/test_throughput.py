import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import highspy
import networkx
import pytest

from asrg import Game, InputError
from asrg.capacities import throughput
from asrg.capacities.room import require_room

pytestmark = pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")


@pytest.mark.parametrize("few_rows", [0, 10**6], ids=["floats suggest", "fractions alone"])
@pytest.mark.parametrize("seed", range(8))
def test_the_limit_of_several_sources_is_the_maximum_flow(seed, few_rows, monkeypatch):
    monkeypatch.setattr(throughput, "_FEW_ROWS", few_rows)
    draw = random.Random(seed)
    arcs = {(k, k + 1) for k in range(9)} | {tuple(draw.sample(range(10), 2)) for _ in range(25)}
    graph = networkx.DiGraph([(*arc, {"capacity": draw.randint(1, 9)}) for arc in sorted(arcs)])
    edges = [(u, v, f"1/({size} - x)") for u, v, size in graph.edges(data="capacity")]
    edges += [("a", 0, 0), ("b", 0, 0)]
    most = networkx.maximum_flow_value(graph, 0, 9)
    for excess in Fraction(-1, 2), Fraction(-1, 10**30):
        require_room(Game(edges, [("a", 9, most / Fraction(2) + excess), ("b", 9, most / 2)]))
    for excess in 0, Fraction(1, 10**30), 5:
        with pytest.raises(InputError, match="cannot carry"):
            require_room(Game(edges, [("a", 9, most / Fraction(2) + excess), ("b", 9, most / 2)]))


def test_the_callers_highs_may_still_choose_its_number_of_threads(monkeypatch):
    def run(threads):
        require_room(Game(edges, players))
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    monkeypatch.setattr(throughput, "_FEW_ROWS", 0)
    monkeypatch.setattr(throughput, "_simplex", lambda *_: pytest.fail("HiGHS did not settle it"))
    edges = [(*ends, "1/(2 - x)") for ends in ("rs", "st", "rt", "st")]
    players = [("s", "t", 2), ("r", "t", 2)]
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(run, 3).result() == highspy.HighsStatus.kOk
