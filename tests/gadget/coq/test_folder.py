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
