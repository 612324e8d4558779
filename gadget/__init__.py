"""The exact engine: every equilibrium of a game, with a certificate that the checker accepts."""

from gadget.auditing import Audit, Progress, audit
from gadget.builtin import BUILTIN_GAMES, builtin_game
from gadget.enumeration import State, StateRoot, States, states

__all__ = [
    "BUILTIN_GAMES",
    "Audit",
    "Progress",
    "State",
    "StateRoot",
    "States",
    "audit",
    "builtin_game",
    "states",
]
