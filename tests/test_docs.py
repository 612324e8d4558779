"""Run the examples in the manual and in the docstrings."""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import asrg
from asrg_cli.commands import COMMANDS, declared

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ("asrg", "asrg_cli", "certificates", "gadget", "reduction", "solver")
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for package in PACKAGES
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "certificates").symlink_to(ROOT / "certificates")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page):
    text = "\n".join(blocks(page, "python"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("page", pages_with("console"))
def test_console_examples(page):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONUTF8": "1"}
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, wanted = example.partition("\n")
        run = subprocess.run(
            command, shell=True, env=environment, capture_output=True, encoding="utf-8"
        )
        shown = run.stderr if run.returncode == 2 else run.stdout
        assert doctest.OutputChecker().check_output(wanted, shown, FLAGS), (
            f"$ {command}\n{run.stdout}{run.stderr}"
        )


@pytest.mark.usefixtures("scratch")
@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples(name):
    failed, tried = doctest.testmod(
        importlib.import_module(name.removesuffix(".__init__")), optionflags=FLAGS
    )
    assert (failed, tried > 0) == (0, True)


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "examples" / "README.md"],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_links_lead_somewhere(page):
    broken = [
        (target, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_index_lists_every_page():
    listed = {target.name for target, _ in links(ROOT / "docs" / "index.md")}
    assert {page.name for page in PAGES} - listed == {"README.md", "index.md"}


def test_the_manual_names_every_flag_and_function():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    options = (option for name in COMMANDS for option in declared(name).params)
    flags = {flag for option in options for flag in option.opts if flag.startswith("--")}
    functions = {name for name in asrg.__all__ if name.islower()}
    assert flags | functions <= set(re.findall(r"--[\w-]+|\w+", manual))
