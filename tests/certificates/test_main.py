"""`python -m certificates`, from a bare copy and with no installed package in sight."""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import certificates
from certificates.__main__ import main
from tests.certificates.building import SAMPLES, edited, sample

PACKAGE = Path(certificates.__file__).parent


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bare")
    shutil.copytree(PACKAGE, folder / "certificates", ignore=shutil.ignore_patterns("shipped"))

    def run(*arguments, files=None, encoding="utf-8"):
        for name, data in (files or {}).items():
            (folder / name).write_text(data if isinstance(data, str) else json.dumps(data))
        return subprocess.run(
            [sys.executable, "-S", "-s", "-O", "-m", "certificates", *map(str, arguments)],
            cwd=folder,
            env={"PYTHONIOENCODING": encoding},
            capture_output=True,
            encoding=encoding,
            check=False,
        )

    return run


def test_only_the_standard_library_is_imported():
    nodes = [n for path in PACKAGE.rglob("*.py") for n in ast.walk(ast.parse(path.read_bytes()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    assert {name.partition(".")[0] for name in modules} - sys.stdlib_module_names == {
        "certificates"
    }


def test_a_valid_certificate_exits_with_0(run):
    game = {"game.json": sample("assumed")["game"]}
    result = run(SAMPLES / "assumed.json", "--game", "game.json", files=game)
    assert (result.returncode, result.stderr) == (0, "")
    assert "exactly 4 equilibria among the flows that meet the assumptions" in result.stdout
    assert "Assumed: flow('p0', 'e3')*flow('p0', 'e3') = flow('p0', 'e3')" in result.stdout


def test_json_has_the_promised_fields(run):
    report = json.loads(run(SAMPLES / "algebra.json", "--json").stdout)
    assert (report["valid"], report["count"], report["assumptions"]) == (True, 1, [])
    assert report["equilibria"][0]["flows"]["p0"]["e0"] == "0.577350269189625764509148780502"


def test_a_rejected_certificate_exits_with_1(run):
    files = {"wrong.json": edited(sample("assumed"), "count", "5")}
    plain, data = run("wrong.json", files=files), run("wrong.json", "--json")
    assert (plain.returncode, plain.stdout) == (1, "Rejected: the count is not the one proved\n")
    assert (data.returncode, json.loads(data.stdout)["valid"]) == (1, False)


def test_another_game_exits_with_1(run):
    game = {"game.json": sample("assumed")["game"]}
    result = run(SAMPLES / "algebra.json", "--game", "game.json", files=game)
    assert result.returncode == 1
    assert "about another game" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.json"], "cannot be read"),
        (["cut.json"], "cannot be read"),
        (["later.json"], "versions 1 to 3"),
        ([SAMPLES / "algebra.json", "--game", "later.json"], "the game to compare with"),
        ([], "usage"),
    ],
)
def test_unreadable_input_exits_with_2(run, arguments, cause):
    files = {"cut.json": '{"format": ', "later.json": sample("algebra") | {"version": 4}}
    result = run(*arguments, files=files)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert "Traceback" not in result.stderr


def test_a_conditional_proof_is_marked_and_can_be_refused(run):
    assumed, plain = SAMPLES / "assumed.json", SAMPLES / "algebra.json"
    marks = [json.loads(run(path, "--json").stdout)["conditional"] for path in (assumed, plain)]
    assert marks == [True, False]
    assert "\nConditional: " in run(assumed).stdout
    assert [run(path, "--unconditional").returncode for path in (assumed, plain)] == [1, 0]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_cannot_be_written_is_no_rejection():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "certificates", SAMPLES / "algebra.json"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert result.returncode == 2
    assert result.stderr == "Error: the output cannot be written: No space left on device\n"


@pytest.mark.parametrize(
    ("stop", "code"), [(MemoryError, 3), (KeyboardInterrupt, 3), (ZeroDivisionError, 70)]
)
def test_a_check_that_does_not_end_is_no_rejection(monkeypatch, capsys, stop, code):
    monkeypatch.setattr(sys, "argv", ["certificates", str(SAMPLES / "algebra.json")])
    monkeypatch.setattr("certificates.statement.verify", Mock(side_effect=stop))
    assert (main(), capsys.readouterr().out) == (code, "")


def test_a_name_outside_the_terminal_s_encoding_ended_in_a_traceback(run):
    files = {"named.json": json.dumps(sample("algebra")).replace('"e0"', '"\\u8def"')}
    result = run("named.json", files=files, encoding="ascii")
    assert (result.returncode, result.stderr) == (0, "")
    assert "\\u8def" in result.stdout
