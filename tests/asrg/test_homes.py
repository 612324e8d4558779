import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
GAME = str(ROOT / "examples" / "pigou.json")


@pytest.fixture
def python(tmp_path):
    """Run Python in a folder whose stray files leave a mark if they are run."""

    def run(stray, *words, search=()):
        (tmp_path / stray).write_text("open('mark', 'w')")
        environment = os.environ | {"PYTHONPATH": os.pathsep.join([*search, str(ROOT)])}
        done = subprocess.run(
            [sys.executable, *words], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert not (tmp_path / "mark").exists()
        return done

    return run


@pytest.mark.parametrize(
    ("stray", "name"),
    [("solver.py", "solve"), ("gadget.py", "decide"), ("certificates.py", "audit")],
)
def test_a_script_is_told_which_file_hides_a_package(python, tmp_path, stray, name):
    done = python(stray, "-c", f"import asrg; asrg.{name}")
    assert f"{tmp_path / stray} hides asrg's own package" in done.stderr


def test_a_package_that_is_not_needed_may_be_hidden(python):
    assert python("solver.py", "-c", "import asrg; asrg.Verification").returncode == 0
    fleet = str(ROOT / "examples" / "one-fleet.json")
    script = f"import asrg; print(asrg.audit(asrg.load_game({fleet!r})).same_costs)"
    assert python("solver.py", "-c", script).stdout == "True\n"


def test_the_command_names_the_file(python):
    done = python("solver.py", "-m", "asrg", "solve", GAME, search=["."])
    assert done.returncode == 2
    assert "solver.py hides asrg's own package 'solver'" in done.stderr


@pytest.mark.parametrize("stray", ["solver.py", "click.py"])
def test_the_command_takes_nothing_from_the_current_folder(python, stray):
    assert python(stray, "-m", "asrg", "solve", GAME).returncode == 0
