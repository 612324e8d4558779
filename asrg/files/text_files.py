"""The one place where bytes on disk become text, and where results become files."""

import codecs
import os
import re
import stat
import sys
from pathlib import Path
from typing import BinaryIO, TypeAlias

from asrg.errors import InputError
from asrg.limits import MAX_FILE_BYTES
from asrg.messages import printable, quoted, warn
from asrg.workers.reporting import in_parent

PathLike: TypeAlias = str | os.PathLike[str]

STANDARD_INPUT = "-"

_BYTE_ORDER_MARKS = (  # UTF-32 comes first because its mark begins like that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save the table as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the table as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF document, not text",
    b"\xfd7zXZ": "compressed; unpack it first",
    b"BZh91AY": "compressed; unpack it first",
    b"PAR1\x15": "a Parquet table; save it as CSV",
    b"ARROW1\0": "a Feather table; save it as CSV",
    b"SQLite format 3\0": "an SQLite database; save its tables as CSV",
    b"\x89HDF": "an HDF5 file; save its tables as CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save its tables as CSV with writetable",
    b"\x93NUMPY": "a NumPy array; save it as CSV, under a header",
    b"\x80\x04\x95": "a Python pickle, which is never loaded; write games with asrg.save_game",
    b"\x80\x05\x95": "a Python pickle, which is never loaded; write games with asrg.save_game",
    b"\x89PNG": "a picture, not text",
}
_NOT_WESTERN = re.compile(
    rb"[\x81-\x84\x86-\x90\x98-\x9f]"  # Accented letters of the Mac and DOS code pages.
    rb"|[\xc0-\xff]{3}|[\xa1-\xff]{4}"  # A word in another alphabet.
    rb"|[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}"  # UTF-8, in a file that is partly not.
)
_BLOCK = 2**20


def path_text(path: PathLike) -> str:
    """Write a path for a message."""
    return "standard input" if path == STANDARD_INPUT else printable(os.fspath(path))


def read_text(path: PathLike, *, encoding: str | None = None) -> str:
    """Read a text file as editors and spreadsheets save it, with any kind of line end as a newline.

    A byte-order mark decides the encoding. Without one it is `encoding` if that is given, and
    otherwise UTF-16 or UTF-8 if the bytes are that, or else Windows-1252 if they look like it,
    which is said in a warning. The path "-", as a string, is standard input.
    """
    try:
        text = _decode(_read_bytes(path), encoding, path_text(path))
    except (OSError, ValueError, LookupError) as error:
        cause = error.strerror if isinstance(error, OSError) else printable(str(error))
        raise InputError(f"{path_text(path)}: cannot be read: {cause}") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: PathLike) -> bytearray:
    if path != STANDARD_INPUT:
        with open(path, "rb") as file:
            return _read_stream(file, os.fstat(file.fileno()).st_size)
    if sys.stdin is None:
        raise InputError("it is closed")
    if not hasattr(sys.stdin, "buffer"):  # A notebook or a test has put text in its place.
        return bytearray(sys.stdin.read(MAX_FILE_BYTES), "utf-8-sig")
    return _read_stream(sys.stdin.buffer, 0)


def _read_stream(stream: BinaryIO, size: int) -> bytearray:
    """Read to the end. The size is zero for a pipe, which is measured as it comes."""
    data = bytearray()
    while max(size, len(data)) <= MAX_FILE_BYTES:
        if not (block := stream.read(_BLOCK)):
            return data
        data += block
    raise InputError(f"it is past the size limit of {MAX_FILE_BYTES:,} bytes")


def _decode(data: bytearray, encoding: str | None, name: str) -> str:
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"it is {description}")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), encoding)
    if encoding is None and 5 * (head := data[:200]).count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise
        line = data.count(b"\n", 0, error.start) + 1
        if _NOT_WESTERN.search(data):
            raise InputError(
                f"line {line} is not UTF-8, and its code page cannot be told; "
                "save the file as UTF-8 or name its encoding"
            ) from None
        text = data.decode("cp1252")
        before = re.split(r'[\s,;|"]', text[max(error.start - 30, 0) : error.start])[-1]
        word = before + re.split(r'[ \t\r\n,;|"]', text[error.start : error.start + 30])[0]
        warn(
            f"{name}: line {line} is not UTF-8, so the code page was guessed: Windows-1252, which "
            f"gives {quoted(word)}; if that is wrong, name the encoding, such as cp1250"
        )
    if "\0" in text:
        raise InputError("it holds a NUL character, so it is not text")
    return text


@in_parent
def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Write a file, text as UTF-8, so that it is either complete or as it was before.

    An existing file keeps its permissions, and a symbolic link is followed. A device or a pipe,
    such as /dev/stdout, is written to directly.
    """
    content = data.encode() if isinstance(data, str) else data
    try:
        given = Path(path)
        is_stream = str(given).startswith(("/dev/fd/", "/dev/std"))  # These may lead to a file.
        if is_stream or (given.exists() and not given.is_file()):
            with given.open("ab") as stream:
                stream.write(content)
        else:
            _replace(Path(os.path.realpath(given)), content)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path_text(path)}: cannot be written: {cause}") from None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".asrg-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
