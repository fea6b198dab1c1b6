"""Text files as people save them."""

import codecs
import re
from pathlib import Path

from jaxtunnel.errors import InputError
from jaxtunnel.problem.limits import MAX_FILE_BYTES, size_in_words

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = "cp1252"
ZIP = b"PK\x03\x04"
NETCDF = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_NOT_TEXT = {
    NETCDF: "a NetCDF file, such as a result, which `jaxtunnel plot` and `jaxtunnel export` take",
    (ZIP,): "a workbook or an archive. A study is a TOML file, which names its workbook with cases = ...",
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted workbook. Save it as .xlsx or .csv",
    (b"%PDF",): "a PDF file, and no study or table",
    (b"\x89PNG", b"\xff\xd8\xff"): "a picture, and no study or table",
    (b"\x1f\x8b",): "compressed. Unpack it first",
    (b"{\\rtf",): "rich text. Save it as plain text",
}
_FENCE = re.compile(r"\A\s*```\w*[ \t]*(?=\n)|(?<=\n)```\s*\Z")  # around text that was copied from a page


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"it holds {size_in_words(size)}, and the limit is {size_in_words(MAX_FILE_BYTES)}.")


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError("it is not a file." if path.exists() else "there is no such file.")
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from error


def decode(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed."""
    if kind := next((kind for starts, kind in _NOT_TEXT.items() if data.startswith(starts)), None):
        raise InputError(f"it is {kind}.")
    named = marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if named is None and 8 * data[:4096].rstrip(b"\0").count(0) > len(data[:4096]):
        named = "utf-16-le" if data[1:4096:2].count(0) > data[:4096:2].count(0) else "utf-16-be"
    assumed = False
    try:
        text = data.decode(named or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {named!r}. Give one such as cp1250 or shift_jis.") from None
    except UnicodeError as error:
        if marked:
            raise InputError(f"it is not {named} text ({error}). Save it as UTF-8.") from None
        if named:
            raise InputError("it is not a text file, so it is no study or table.") from None
        text, assumed = data.decode(WESTERN, errors="replace"), True
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    return _FENCE.sub("", text), assumed
