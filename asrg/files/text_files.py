"""The one place where bytes on disk become text, and where results become files."""

import codecs
import os
import re
import stat
from pathlib import Path
from typing import TypeAlias

from asrg.errors import InputError
from asrg.limits import MAX_FILE_BYTES
from asrg.messages import printable

PathLike: TypeAlias = str | os.PathLike[str]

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
}
_NOT_WESTERN = re.compile(
    rb"[\x81-\x84\x86-\x90\x98-\x9f]"  # Accented letters of the Mac and DOS code pages.
    rb"|[\xc0-\xff]{3}|[\xa1-\xff]{4}"  # A word in another alphabet.
    rb"|[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}"  # UTF-8, in a file that is partly not.
)
_BLOCK = 2**20


def path_text(path: PathLike) -> str:
    """Write a path for a message."""
    return printable(os.fspath(path))


def read_text(path: PathLike, *, encoding: str | None = None) -> str:
    """Read a text file as editors and spreadsheets save it, with any kind of line end as a newline.

    A byte-order mark decides the encoding. Without one it is `encoding` if that is given, and
    otherwise UTF-16 or UTF-8 if the bytes are that, or else Windows-1252 if they look like it.
    """
    try:
        text = _decode(_read_bytes(path), encoding)
    except (OSError, ValueError, LookupError) as error:
        cause = error.strerror if isinstance(error, OSError) else printable(str(error))
        raise InputError(f"{path_text(path)}: cannot be read: {cause}") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: PathLike) -> bytearray:
    data = bytearray()
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size  # Zero for a pipe, which is measured as it comes.
        while max(size, len(data)) <= MAX_FILE_BYTES:
            if not (block := file.read(_BLOCK)):
                return data
            data += block
    raise InputError(f"it is past the size limit of {MAX_FILE_BYTES:,} bytes")


def _decode(data: bytearray, encoding: str | None) -> str:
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
        if _NOT_WESTERN.search(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"line {line} is not UTF-8, and its code page cannot be told; "
                "save the file as UTF-8 or name its encoding"
            ) from None
        text = data.decode("cp1252")
    if "\0" in text:
        raise InputError("it holds a NUL character, so it is not text")
    return text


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
