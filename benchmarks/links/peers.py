"""General-purpose solvers on the plain games, in floats, from the same even split of demands."""

import numpy as np
from scipy.optimize import root

from benchmarks.links.games import plain_data


def _data(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    costs, demands = (np.array(part, dtype=float) for part in plain_data(size, size, 0))
    return costs.T, demands, np.outer(demands, np.ones(size) / size)


def scipy_flows(size: int, method: str) -> np.ndarray:
    """Solve the complementarity system in Fischer–Burmeister form, with its exact Jacobian."""
    (a, b, c), demands, start = _data(size)
    cells = np.arange(size * size).reshape(size, size)

    def system(unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        flows, marginals = unknowns[:-size].reshape(size, size), unknowns[-size:]
        x = flows.sum(axis=0)
        slope = b + 4 * c * x**3
        slack = a + b * x + c * x**4 + flows * slope - marginals[:, None]
        norm = np.maximum(np.hypot(flows, slack), 1e-300)
        by_flow, by_slack = 1 - flows / norm, 1 - slack / norm
        jacobian = np.zeros((len(unknowns), len(unknowns)))
        by_load = by_slack * (slope + flows * 12 * c * x**2)
        jacobian[cells[:, None, :], cells[None, :, :]] = by_load[:, None, :]
        jacobian[cells, cells] += by_flow + by_slack * slope
        own = size * size + np.arange(size)[:, None]
        jacobian[cells, own], jacobian[own, cells] = -by_slack, 1
        return np.append(flows + slack - norm, flows.sum(axis=1) - demands), jacobian

    x = start.sum(axis=0)
    marginals = (a + b * x + c * x**4 + start * (b + 4 * c * x**3)).mean(axis=1)
    found = root(system, np.append(start, marginals), jac=True, method=method, tol=1e-13)
    return found.x[:-size].reshape(size, size)


def nashopt_flows(size: int, method: str) -> np.ndarray:
    """Solve the game with nashopt, which compiles its own KKT system."""
    from nashopt import GNEP

    (a, b, c), demands, start = _data(size)

    def cost_of(player: int):
        def cost(unknowns):
            flows = unknowns.reshape(size, size)
            x = flows.sum(axis=0)
            return flows[player] @ (a + b * x + c * x**4)

        return cost

    game = GNEP(
        [size] * size,
        [cost_of(player) for player in range(size)],
        lb=np.zeros(size * size),
        Aeq=np.kron(np.eye(size), np.ones(size)),
        beq=demands,
        variational=True,
    )
    return np.array(game.solve(start.ravel(), solver=method, verbose=0).x).reshape(size, size)
