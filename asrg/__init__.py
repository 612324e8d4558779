"""Atomic splittable routing games: all Nash equilibria, with proofs that anyone can check.

`import asrg` serves for everything: `asrg.load_game`, `asrg.audit`, `asrg.solve`, `asrg.check` and
the rest. __init__.pyi lists the public names, and each is imported when it is first used. Many of
them live in packages that rest on this one, so no code in the project imports from this module.
"""

from asrg.lazy import attach
from asrg.version import __version__ as __version__

__getattr__, __dir__ = attach(__name__)
