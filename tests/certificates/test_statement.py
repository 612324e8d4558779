import json
import subprocess
import sys
from pathlib import Path

import pytest

from certificates import RejectedError, UnreadableError, check
from tests.certificates.building import GONE, edited, sample
from tests.certificates.road_forgeries import shortcut


def test_a_certificate_and_a_game_may_be_given_as_text():
    data = sample("algebra")
    assert check(json.dumps(data), game=json.dumps(data["game"])) == check(data)
    with pytest.raises(UnreadableError, match="cannot be read"):
        check(json.dumps(data)[:-1])


def test_the_verdict_does_not_depend_on_the_digits_asked_for(monkeypatch):
    monkeypatch.setattr("certificates.core.reading.MOST_BITS", 10_000)
    report = check(sample("algebra"), digits=10_000)
    assert (report.count, report.equilibria) == (1, ())
    assert "The equilibria are not shown: a number has more" in str(report)


def test_a_closed_pipe_leaves_the_verdict_and_no_traceback():
    sample = min(Path(__file__).with_name("samples").glob("*.json"))
    command = [sys.executable, "-m", "certificates", sample]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_the_standalone_checker_knows_the_built_in_names_and_names_a_wrong_file():
    root = Path(__file__).parents[2]

    def run(*arguments):
        command = [sys.executable, "-m", "certificates", *arguments]
        return subprocess.run(command, cwd=root, capture_output=True, text=True)

    proof = "certificates/shipped/paper-T.json"
    assert [run(proof, "--game", name).returncode for name in ("paper-T", "paper-G")] == [0, 1]
    assert "pigou.json': this is not an asrg certificate" in run("examples/pigou.json").stderr


def test_a_released_certificate_with_lists_is_about_the_game_with_those_zones():
    zoned = shortcut(["s", "z"], "1") | {"claim": "complete", "count": "1", "parts": []}
    listed = edited(edited(zoned, "game/zones", GONE), "game/players/0/edges", ["e0", "e1"])
    assert check(listed | {"version": 2}, game=zoned["game"]).count == 1
    with pytest.raises(RejectedError, match="another game"):
        check(listed | {"version": 2}, game=zoned["game"] | {"zones": ["s"]})
