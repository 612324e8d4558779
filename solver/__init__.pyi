from asrg.assignment.solution import NetworkSolution as NetworkSolution
from solver.methods import METHODS as METHODS
from solver.methods import epsilon_equilibrium as epsilon_equilibrium
from solver.methods import solve as solve
from solver.solution import PlayerType as PlayerType
from solver.solution import Solution as Solution
