"""The exact engine: every equilibrium of a game, with a certificate that the checker accepts."""

from gadget.builtin import BUILTIN_GAMES, builtin_game
from gadget.enumeration.state_table import State, StateRoot, States, states
from gadget.search.auditing import Audit, Progress, audit
from gadget.search.sweeping import Change, Sample, Sweep, sweep
from gadget.smtlib import smt2_symbols, to_smt2
from gadget.verification.moves import Move
from gadget.verification.verdict import Verification, verify

__all__ = [
    "BUILTIN_GAMES",
    "Audit",
    "Change",
    "Move",
    "Progress",
    "Sample",
    "State",
    "StateRoot",
    "States",
    "Sweep",
    "Verification",
    "audit",
    "builtin_game",
    "smt2_symbols",
    "states",
    "sweep",
    "to_smt2",
    "verify",
]
