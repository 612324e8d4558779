"""Which method takes which game, so that advice is given only where it works."""

from asrg.capacities.room import require_room
from asrg.errors import InputError
from asrg.game import Game, require_common_smooth_costs
from asrg.network.legs import reach


def audit_takes(game: Game) -> bool:
    """Return whether all costs are quotients of polynomials, and those of an edge share a pole."""
    costs = {cost for edge in game.edges for cost in (edge.cost, *edge.costs.values())}
    return all(cost.is_polynomial or all(cost.quotients) for cost in costs) and all(
        cost.capacity == edge.cost.capacity
        for edge in game.edges
        for cost in {*edge.costs.values()}
    )


def is_plain_parallel(game: Game) -> bool:
    """Return whether the game is on parallel links that are smooth and the same for all players."""
    if not game.is_parallel_links:
        return False
    try:
        require_common_smooth_costs(game, "solve")
    except InputError:
        return False
    return True


def way_round(game: Game) -> str:
    """Return the last clause of a refusal: a command that takes the game, or why none does."""
    try:
        require_room(game)
    except InputError as error:
        return f"besides, {error}"
    return f"`asrg {'audit' if audit_takes(game) else 'solve'}` takes this game"


def surely_has_equilibrium(game: Game) -> bool:
    """Return whether Rosen's theorem (1965) applies: each cost is finite wherever flow can go."""
    if all(cost.capacity is None for e in game.edges for cost in {e.cost, *e.costs.values()}):
        return not game.assumed_convex
    return not game.assumed_convex and all(
        cost.capacity is None or most < cost.capacity
        for edge, most in zip(game.edges, reach(game.edges, game.players, game.zones), strict=True)
        for cost in {edge.cost, *edge.costs.values()}
    )
