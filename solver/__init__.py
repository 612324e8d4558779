"""One equilibrium, with proved bounds: of any network, and of parallel links to any precision.

__init__.pyi lists the public names, and each is imported when it is first used.
"""

from asrg.lazy import attach

__getattr__, __dir__ = attach(__name__)
