"""The commands, each in the file of its name. One is loaded only when it is asked for."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

import click

# The package that does each command's work, and its line in `asrg --help`.
COMMANDS = {
    "show": ("asrg", "Print a game as it was read."),
    "audit": ("gadget", "Find all equilibria, and prove that none is missing."),
    "solve": ("solver", "Compute the equilibrium on parallel links."),
    "verify": ("gadget", "Decide whether a flow is an equilibrium."),
    "sweep": ("gadget", "Audit a range of one player's demand."),
    "export": ("gadget", "Write the equilibrium conditions for Z3 or cvc5."),
    "check": ("certificates", "Check a certificate, and print what it proves."),
    "coq": ("gadget", "Write a folder in which Coq proves a certificate's statement."),
    "prove": ("reduction", "Prove the results about the paper's gadgets again."),
    "states": ("gadget", "Solve the paper's 144 states."),
    "claims": ("reduction", "Decide each checkable claim of the paper."),
    "fitness": ("reduction", "Decide whether a gadget is fit for the reduction."),
    "reduce": ("reduction", "Build the game H for a SUBSET-SUM instance."),
    "decide": ("reduction", "Decide whether an equilibrium keeps all within a bound."),
}


class LazyCommands(Mapping[str, click.Command]):
    """Each command by its name."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in COMMANDS:
            raise KeyError(name)
        return _loaded(name)

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


@cache
def _loaded(name: str) -> click.Command:
    from asrg_cli.time_limits import limited

    return limited(getattr(import_module(f"{__name__}.{name}"), name))
