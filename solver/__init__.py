"""The equilibrium of a game on parallel links, to any number of digits, with a proved error."""

from solver.methods import METHODS, epsilon_equilibrium, solve
from solver.solution import PlayerType, Solution

__all__ = ["METHODS", "PlayerType", "Solution", "epsilon_equilibrium", "solve"]
