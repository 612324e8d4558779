"""Make sure that `solver` or `gadget` means our package, and not a user's file of that name."""

import os
import sys
from importlib.util import find_spec

_ROOT = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
_RESTS_ON = {
    "gadget": ("certificates",),
    "reduction": ("gadget", "certificates"),
}


class HiddenPackageError(ImportError):
    """Another file has the name of one of asrg's packages, and Python finds it first."""


def require_ours(module: str) -> None:
    """Raise HiddenPackageError if a file hides the module's package, or one that it rests on.

    That file is not run.
    """
    package = module.partition(".")[0]
    for name in (package, *_RESTS_ON.get(package, ())):
        if (path := _found(name)) and _folder_of(path) != os.path.join(_ROOT, name):
            shown = os.path.dirname(path) if os.path.basename(path) == "__init__.py" else path
            raise HiddenPackageError(
                f"{shown} hides asrg's own package {name!r}; give it another name", path=path
            )


def forget_current_folder() -> None:
    """Undo what `python -m` does to the search path, unless asrg itself is in that folder."""
    if not sys.flags.safe_path and os.path.realpath(sys.path[0]) != _ROOT:
        del sys.path[0]


def _found(name: str) -> str | None:
    if name in sys.modules:
        return getattr(sys.modules[name], "__file__", None)
    spec = find_spec(name)
    return spec.origin if spec else None


def _folder_of(path: str) -> str:
    return os.path.dirname(os.path.realpath(path))
