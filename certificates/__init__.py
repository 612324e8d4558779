"""The independent checker. It imports the standard library only, and nothing from the engine.

docs/certificates.md specifies the format and argues that each rule is sound.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from certificates.core.reading import RejectedError, UnreadableError

__all__ = ["Bounds", "Optimum", "RejectedError", "Report", "UnreadableError", "check"]

if TYPE_CHECKING:
    from certificates.anarchy import Bounds, Optimum
    from certificates.statement import Report, check
else:
    _HOMES = {
        "Bounds": "anarchy",
        "Optimum": "anarchy",
        "Report": "statement",
        "check": "statement",
    }

    def __getattr__(name: str) -> object:
        """Load the rules on first use. Every command borrows `clock`, and many check nothing."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
