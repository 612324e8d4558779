"""The vocabulary of atomic splittable routing games: exact numbers, costs, games and files."""

from asrg.costs.cost import Cost
from asrg.equilibrium import Equilibrium
from asrg.errors import InputError, UndecidedError
from asrg.files.graphs import from_networkx, to_networkx
from asrg.files.loading import load_flow, load_game, save_game
from asrg.game import Edge, Game, Player
from asrg.numbers.reals import Real

__all__ = [
    "Cost",
    "Edge",
    "Equilibrium",
    "Game",
    "InputError",
    "Player",
    "Real",
    "UndecidedError",
    "from_networkx",
    "load_flow",
    "load_game",
    "save_game",
    "to_networkx",
]

__version__ = "0.1.0"
