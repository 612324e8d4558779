"""The reduction from SUBSET-SUM: judge a gadget, build the game H, decide it, test the paper.

__init__.pyi lists the public names, and each is imported when it is first used.
"""

from asrg.lazy import attach

__getattr__, __dir__ = attach(__name__)
