"""The exact engine: every equilibrium of a game, with a certificate that the checker accepts.

__init__.pyi lists the public names, and each is imported when it is first used.
"""

from asrg.lazy import attach

__getattr__, __dir__ = attach(__name__)
