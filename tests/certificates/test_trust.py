"""docs/trust.md says which code each kind of claim rests on."""

import ast
import re
import sys
from pathlib import Path

import pytest

from certificates import check
from tests.certificates.building import sample

ROOT = Path(__file__).parents[2]
CORE = ROOT / "certificates" / "core"
ROWS = re.findall(r"`([\w/]+\.py)` \| ([\d,]+) \|", (ROOT / "docs" / "trust.md").read_text("utf-8"))


def closure(path):
    """Return the file, and those of the checker that it imports, directly or not."""
    found, waiting = set(), [path]
    while waiting:
        found.add(path := waiting.pop())
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                names = [node.module, *(f"{node.module}.{each.name}" for each in node.names)]
                files = (ROOT / f"{name.replace('.', '/')}.py" for name in names)
                waiting += [file for file in files if file.exists() and file not in found]
    return found


@pytest.mark.parametrize(("name", "stated"), ROWS)
def test_the_lines_are_as_stated(name, stated):
    files = closure(CORE / name)
    assert all(CORE in file.parents for file in files)
    lines = sum(len(file.read_bytes().splitlines()) for file in files)
    assert int(stated.replace(",", "")) == pytest.approx(lines, rel=0.1)


def test_a_count_imports_no_conclusion():
    assert "checker.py" in dict(ROWS)
    folders = {file.parent.name for file in closure(CORE / "checker.py")}
    assert folders == {"core", "arithmetic", "model", "proofs"}


@pytest.mark.parametrize("name", ["algebra", "assumed", "segment", "partial"])
def test_checking_and_stating_a_count_runs_no_conclusion(name):
    certificate, ran, before = sample(name), set(), sys.getprofile()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code.co_filename))
    try:
        check(certificate)
    finally:
        sys.setprofile(before)
    folders = {Path(file).parent for file in ran}
    assert CORE / "proofs" in folders
    assert CORE / "conclusions" not in folders
