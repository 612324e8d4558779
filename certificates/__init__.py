"""The independent checker. It imports the standard library only, and nothing from the engine.

docs/certificates.md specifies the format and argues that each rule is sound.
"""

from certificates.anarchy import Bounds, Optimum
from certificates.core.reading import RejectedError, UnreadableError
from certificates.statement import Report, check

__all__ = ["Bounds", "Optimum", "RejectedError", "Report", "UnreadableError", "check"]
