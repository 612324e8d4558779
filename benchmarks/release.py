"""The last release, installed from git history, to measure against in the same run."""

import compileall
import os
import subprocess
import sys
import tempfile
import venv
from functools import cache
from pathlib import Path

COMMIT = "835c84b"
_ROOT = Path(__file__).parents[1]


@cache
def release_python() -> Path:
    """Return an interpreter that has the release. It is installed once, under `build/`.

    pip compiles what it installs to bytecode, so this checkout is compiled too.
    """
    for package in _ROOT.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)
    if given := os.environ.get("ASRG_RELEASE_PYTHON"):
        return Path(given)
    folder = _ROOT / "build" / f"release-{COMMIT}"
    python = folder / "bin" / "python"
    if not (folder / "installed").exists():
        print(f"Installing release {COMMIT} in {folder}", file=sys.stderr)
        venv.create(folder, with_pip=True, clear=True)
        source = f"git+{_ROOT.as_uri()}@{COMMIT}"
        subprocess.run([python, "-m", "pip", "install", "-q", source], check=True)
        (folder / "installed").touch()
    return python


def run_python(python: Path | str, code: str, *arguments: object) -> str:
    """Run code in a fresh process, away from this checkout, and return what it prints."""
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-c", code, *map(str, arguments)]
        return subprocess.run(
            command, cwd=folder, check=True, text=True, stdout=subprocess.PIPE
        ).stdout
