from dataclasses import replace

import pytest
from flint import ctx

from benchmarks.links.games import flat_then, game_of
from solver.arithmetic import balls, multiprecision
from solver.certified.comparison import prove_side
from solver.certified.sum_search import Search
from solver.link_costs import LinkCurve
from solver.links import parallel_links

NETWORK = parallel_links(game_of(["x", "1 + x^2", "1/(2 - x)", "50 + x"], [1, 2, 4]))


def estimate_for(network, stretch):
    search = Search(network, multiprecision(150), None, lambda: None)
    return search.locate(multiprecision(150).convert(stretch), tolerance=1e-30, resolution=1e-20)


def prove(network, estimate, *, above):
    with ctx.workprec(150):
        curves = [LinkCurve(link, balls()) for link in network.links]
        return prove_side(network, curves, estimate, above=above)


def test_each_estimate_proves_its_own_side_only():
    low, high = estimate_for(NETWORK, -1e-20), estimate_for(NETWORK, 1e-20)
    below, above = prove(NETWORK, low, above=False), prove(NETWORK, high, above=True)
    assert all(below.loads[e].load < above.loads[e].load for e in range(3))
    for estimate, side in (low, True), (high, False):
        with pytest.raises(FloatingPointError):
            prove(NETWORK, estimate, above=side)


def corruptions(found):
    for factor in 1 - 1e-10, 1 + 1e-10:
        yield replace(found, top=found.top * factor)
        for index, marginal in enumerate(found.placed):
            placed = [*found.placed[:index], marginal * factor, *found.placed[index + 1 :]]
            yield replace(found, placed=placed)
        for e, point in found.loads.items():
            moved = point._replace(position=point.position * factor)
            yield replace(found, loads=found.loads | {e: moved})
    for e, point in found.loads.items():
        yield replace(found, loads={k: each for k, each in found.loads.items() if k != e})
        yield replace(found, loads=found.loads | {e: point._replace(position=float("nan"))})
    yield replace(found, top=float("nan"))


@pytest.mark.parametrize("above", [False, True])
def test_any_corrupted_number_is_rejected(above):
    estimate = estimate_for(NETWORK, 1e-20 if above else -1e-20)
    for corrupted in corruptions(estimate.sweep):
        with pytest.raises(FloatingPointError):
            prove(NETWORK, replace(estimate, sweep=corrupted), above=above)


def test_a_flat_link_caps_the_top_only_if_it_has_room():
    roomy, narrow = (
        parallel_links(game_of(["x", flat_then(1, width, "u^2")], [2])) for width in ("1.6", "1.4")
    )
    estimate = estimate_for(roomy, 1e-20)
    assert prove(roomy, estimate, above=True).marginal_costs == [1]
    with pytest.raises(FloatingPointError):
        prove(narrow, estimate, above=True)
