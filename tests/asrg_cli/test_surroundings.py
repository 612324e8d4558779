import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from asrg_cli.main import main

COMMAND = [sys.executable, "-m", "asrg_cli"]


def test_a_reused_worker_follows_the_current_folder(asrg, folder, monkeypatch):
    asrg("show pigou.json")
    (folder / "other").mkdir()
    monkeypatch.chdir(folder / "other")
    assert "pigou.json" in asrg("show pigou.json", 2).stderr
    asrg("show ../pigou.json --out copy.json")
    assert (folder / "other" / "copy.json").exists()


def test_a_calling_program_can_give_the_standard_input(folder):
    result = CliRunner().invoke(main, ["show", "-"], input=(folder / "pigou.json").read_text())
    assert result.stdout.startswith("A game of 2 players")


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs names for open files")
def test_the_commands_own_open_files_are_read_and_written(folder):
    with open(folder / "pigou.json") as game:
        words = [*COMMAND, "export", f"/dev/fd/{game.fileno()}", "--out", "/dev/stdout"]
        run = subprocess.run(words, capture_output=True, text=True, pass_fds=[game.fileno()])
    assert "(check-sat)" in run.stdout


def test_a_picture_leaves_no_temporary_folder_though_matplotlib_needs_one(folder):
    (scratch := folder / "scratch").mkdir()
    env = os.environ | {"MPLCONFIGDIR": str(folder / "pigou.json" / "no"), "TMPDIR": str(scratch)}
    subprocess.run([*COMMAND, "show", "pigou.json", "--plot", "a.svg"], env=env, check=True)
    assert (folder / "a.svg").exists()
    assert not list(scratch.iterdir())
