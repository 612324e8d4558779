import io
import os
import stat

import pytest

from asrg import InputError
from asrg.errors import InputWarning
from asrg.files import text_files
from asrg.files.text_files import read_text, write_atomically

TEXT = "Zürich,2·x²\nb,1\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.filterwarnings("ignore::asrg.errors.InputWarning")
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    (tmp_path / "f").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(tmp_path / "f") == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"), [("Москва", "cp1251"), ("René", "mac-roman"), ("北京", "gbk")]
)
def test_another_code_page_must_be_named(tmp_path, text, encoding):
    (tmp_path / "f").write_bytes(f"id\n{text}".encode(encoding))
    with pytest.raises(InputError, match="line 2 is not UTF-8"):
        read_text(tmp_path / "f")
    assert read_text(tmp_path / "f", encoding=encoding) == f"id\n{text}"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04", "save the table as CSV"),
        (b"id,cost\na\0,x", "NUL"),
        (TEXT.encode() + b"\xe9", "line 3 is not UTF-8"),
        (b"x" * 101, "size limit"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(text_files, "MAX_FILE_BYTES", 100)
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "f")


def test_errors_of_the_system_name_the_file(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read: No such file"):
        read_text(tmp_path / "absent")
    for path in tmp_path / "absent" / "f", tmp_path:
        with pytest.raises(InputError, match=f"{path.name}: cannot be written"):
            write_atomically(path, "text")


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "f", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "f", b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@posix_only
def test_modes_and_links_are_kept(tmp_path):
    plain, file, link = tmp_path / "plain", tmp_path / "file", tmp_path / "link"
    plain.touch()
    write_atomically(file, "old")
    assert file.stat().st_mode == plain.stat().st_mode
    file.chmod(0o600)
    link.symlink_to(file)
    write_atomically(link, "new")
    assert (file.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", 0o600)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "text")
        assert reader.read() == "text"


def test_a_guessed_code_page_is_said(tmp_path):
    (tmp_path / "f").write_bytes("id\nPlzeň,x".encode("cp1250"))
    with pytest.warns(InputWarning, match="line 2 .*Windows-1252, which gives 'Plzeò'"):
        read_text(tmp_path / "f")


def test_a_dash_is_standard_input(monkeypatch):
    for stream in io.TextIOWrapper(io.BytesIO("né\r\n".encode("utf-16"))), io.StringIO("né\n"):
        monkeypatch.setattr("sys.stdin", stream)
        assert read_text("-") == "né\n"
