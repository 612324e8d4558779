"""Which guards of a module of the checker a set of forgeries never reaches."""

import ast
import traceback
from pathlib import Path

import pytest

from certificates import RejectedError


def idle_guards(module, attempts):
    """Return the lines of the module's calls of `require` at which no attempt is rejected."""
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    guards = {
        node.lineno
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "").startswith("require")
    }
    assert guards
    for attempt in attempts:
        with pytest.raises(RejectedError) as caught:
            attempt()
        frames = traceback.extract_tb(caught.value.__traceback__)
        guards -= {frame.lineno for frame in frames if frame.filename == module.__file__}
    return sorted(guards)
