"""Serve a package's public names on first use, as Scientific Python's SPEC 1 describes.

The stub __init__.pyi is the one list of the names, for Python and for type checkers alike. The
library lazy_loader reads such a stub too, but cannot follow it into another top-level package.
"""

import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module

from asrg.homes import require_ours


def attach(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return the `__getattr__` and `__dir__` of the package. They serve its `__all__` too."""
    module = sys.modules[package]

    def attribute(name: str) -> object:
        value: object
        if name == "__all__":
            value = sorted(_public_names(package))
        elif not name.startswith("_") and (home := _public_names(package).get(name)):
            require_ours(home)
            value = getattr(import_module(home), name)
        else:
            message = f"module {package!r} has no attribute {name!r}"
            raise AttributeError(message, name=name, obj=module)
        setattr(module, name, value)
        return value

    return attribute, lambda: sorted({*vars(module), *_public_names(package)})


@cache
def _public_names(package: str) -> dict[str, str]:
    """Return the module from which the package's stub imports each name."""
    import ast
    from pkgutil import get_data

    return {
        alias.name: statement.module or ""
        for statement in ast.parse(get_data(package, "__init__.pyi") or b"").body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }
