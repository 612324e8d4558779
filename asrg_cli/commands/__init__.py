"""The commands, each in the file of its name. Its function runs in a worker."""

from importlib import import_module

import click

# The package that does each command's work, and its line in `asrg --help`.
COMMANDS = {
    "show": ("asrg", "Print a game as it was read."),
    "audit": ("gadget", "Find all equilibria, and prove that none is missing."),
    "solve": ("solver", "Compute one equilibrium, with proved bounds."),
    "verify": ("gadget", "Decide whether a flow is an equilibrium."),
    "sweep": ("gadget", "Audit a range of a demand or a parameter."),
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

# The JSON fields of a command that is cut short, beside "status" and "reason".
UNDECIDED_FIELDS: dict[str, dict[str, object]] = {
    "audit": {
        "count": None,
        "equilibria": [],
        "open_cases": 1,
        "same_costs": False,
        "approximate": None,
    },
    "states": {"count": None, "equilibria": [], "states": []},
    "sweep": {"ranges": [], "gaps": [], "changes": [], "samples": []},
    "decide": {"answer": None, "count": None, "witness": None, "not_an_instance": None},
    "fitness": {"fit": None},
    "solve": {"converged": False, "regret": None, "relative_gap": None},
    "verify": {"equilibrium": None, "regret": None, "relative_gap": None},
    "check": {"valid": None, "count": None},
}


def declared(name: str) -> click.Command:
    """Return a command as its file declares it."""
    command: click.Command = getattr(import_module(f"{__name__}.{name}"), name)
    return command
