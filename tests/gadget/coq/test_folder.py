import json
import os
import shutil
import subprocess
from importlib.resources import files

import pytest

from asrg import InputError
from gadget.coq.folder import RECORD, write_folder

FILES = {"Makefile": "all:\n", "library/Game.v": "(* one *)\n", "Result.v": "(* two *)\n"}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_earlier_export_is_replaced_and_the_rest_is_kept(tmp_path):
    write_folder(tmp_path, FILES)
    (tmp_path / "notes.txt").write_text("mine")
    library = (tmp_path / "library/Game.v").stat()
    write_folder(tmp_path, FILES | {"Result.v": "(* three *)\n"})
    assert (tmp_path / "Result.v").read_text() == "(* three *)\n"
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert (tmp_path / "library/Game.v").stat().st_ino == library.st_ino


@pytest.mark.parametrize("exported", [False, True])
@pytest.mark.parametrize("name", ["Makefile", "Result.v", RECORD])
def test_a_users_file_stops_all_writing(tmp_path, name, exported):
    if exported:
        write_folder(tmp_path, FILES)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=f"{name} is in the way"):
        write_folder(tmp_path, dict.fromkeys(FILES, "other"))
    assert contents(tmp_path) == before


def test_a_link_is_not_followed(tmp_path):
    (tmp_path / "Result.v").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(InputError, match="in the way"):
        write_folder(tmp_path, FILES)
    assert not (tmp_path / "elsewhere").exists()


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="file: cannot be written: it is not a directory"):
        write_folder(tmp_path / "file", FILES)


def test_a_source_of_an_earlier_export_goes_unless_it_was_edited(tmp_path):
    write_folder(tmp_path, FILES | {"library/Old.v": "(* old *)", "Gadget.v": "(* old *)"})
    (tmp_path / "Gadget.v").write_text("mine")
    write_folder(tmp_path, FILES)
    assert not (tmp_path / "library/Old.v").exists()
    assert (tmp_path / "Gadget.v").read_text() == "mine"


def test_a_record_removes_nothing_outside_its_folder(tmp_path):
    write_folder(tmp_path, FILES)
    record = json.loads((tmp_path / RECORD).read_text())
    write_folder(tmp_path / "inner", FILES)
    (tmp_path / "inner" / RECORD).write_text(json.dumps({"../Result.v": record["Result.v"]}))
    write_folder(tmp_path / "inner", FILES)
    assert (tmp_path / "Result.v").exists()


needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq: apt install coq")
TRUE = "Theorem last : True.\nProof. exact I. Qed.\n"


def make(folder, result, *arguments, **options):
    """Run an export's Makefile on a small Result.v."""
    own = {
        "Makefile": files("gadget.coq").joinpath("folder.mk").read_text(),
        "library/Makefile": files("certificates").joinpath("coq/Makefile").read_text(),
        "library/Game.v": "Definition one := 1.\n",
        "Evidence.v": "From Asrg Require Game.\n",
        "Result.v": "Require Evidence.\n" + result,
    }
    write_folder(folder, own)
    command = [shutil.which("make"), "-C", folder, *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


@needs_coq
@pytest.mark.parametrize(
    ("result", "named"),
    [
        ("Theorem first : False.\nAdmitted.\n", "Result.first"),
        ("Module Uint63. Axiom lie : False. End Uint63.\n"
         "Theorem first : False. exact Uint63.lie. Qed.\n", "Uint63.lie"),
        ("Require Classical_Prop.\nTheorem first : True \\/ ~ True.\n"
         "apply Classical_Prop.classic. Qed.\n", "classic"),
        ("Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n.\n"
         "Theorem first : False. exact (loop 0). Qed.\n", "assumed to be guarded"),
    ],
    ids=["admitted", "a look-alike", "the excluded middle", "an endless loop"],
)  # fmt: skip
def test_make_fails_if_any_theorem_assumes_more(tmp_path, result, named):
    run = make(tmp_path, result + TRUE)
    assert run.returncode != 0
    assert named in run.stderr
    assert "Not proved" in run.stderr


def tools(folder, *names):
    """Return an environment whose path has only these commands, and the basic ones."""
    folder.mkdir()
    for name in ("cat", "grep", "rm", "sed", *names):
        (folder / name).symlink_to(shutil.which(name))
    return os.environ | {"PATH": str(folder)}


@needs_coq
@pytest.mark.parametrize("arguments", [["check"], ["-C", "library"]], ids=["folder", "library"])
def test_rocq_serves_if_there_is_no_coqc(tmp_path, arguments):
    environment, rocq = tools(tmp_path / "bin"), tmp_path / "bin/rocq"
    commands = {"compile": "coqc", "dep": "coqdep", "check": "coqchk"}
    cases = "".join(f'{job}) shift; {shutil.which(old)} "$@";; ' for job, old in commands.items())
    rocq.write_text(f"#!/bin/sh\nPATH='{os.environ['PATH']}'\ncase $1 in {cases}*) exit 1;; esac\n")
    rocq.chmod(0o755)
    run = make(tmp_path / "proof", TRUE, *arguments, env=environment)
    assert run.returncode == 0, run.stderr
    assert "rocq compile" in run.stdout


@needs_coq
def test_make_says_that_coq_is_missing(tmp_path):
    run = make(tmp_path / "proof", TRUE, env=tools(tmp_path / "bin"))
    assert "Coq is missing" in run.stderr
