"""The equilibrium of a game on parallel links, to any number of digits, with a proved error.

__init__.pyi lists the public names, and each is imported when it is first used.
"""

from asrg.lazy import attach

__getattr__, __dir__ = attach(__name__)
