import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from asrg_cli.main import main

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Work in a scratch folder that holds the examples and a small game of the shape of T."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    costs = {"su": "x + 2", "sv": "x + 3", "uv": "x", "ut": "x + 3", "vt": "x + 2", "st": "x"}
    bridge = {
        "edges": [{"id": e, "from": e[0], "to": e[1], "cost": cost} for e, cost in costs.items()],
        "players": [
            {"id": p, "from": "s", "to": "t", "demand": d} for p, d in [("b", 9), ("r", 8)]
        ],
    }
    (tmp_path / "bridge.json").write_text(json.dumps(bridge))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def asrg():
    """Run a command line in this process, and insist on its exit code."""

    def run(line, code=0, charset="utf-8"):
        words = line.split() if isinstance(line, str) else line
        result = CliRunner(charset=charset).invoke(main, words, catch_exceptions=False)
        assert result.exit_code == code, result.output
        assert "Traceback" not in result.stderr
        return result

    return run


@pytest.fixture
def data(asrg):
    return lambda line, code=0: json.loads(asrg(f"{line} --json", code).stdout)


@pytest.fixture
def awkward(folder):
    """A game whose names are markup in rich, LaTeX and mathtext."""
    names = ["[bold]a[/x]", "$\\frac{", "*50%_&#~^", "東京é→", "\\input{x}", "long" * 30]
    game = {
        "edges": [{"id": name, "cost": "x"} for name in names],
        "players": [{"id": "[red]$_", "demand": 1}, {"id": "_β--ø", "demand": 2}],
    }
    (folder / "awkward.json").write_text(json.dumps(game))
    return [*names, "[red]$_", "_β--ø"]
