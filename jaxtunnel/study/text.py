"""Text files as people save them."""

import codecs
from pathlib import Path

from jaxtunnel.engine.limits import MAX_FILE_BYTES, size_in_words
from jaxtunnel.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
WESTERN = "cp1252"


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"it holds {size_in_words(size)}, and the limit is {size_in_words(MAX_FILE_BYTES)}.")


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError("it is not a file." if path.exists() else "there is no such file.")
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from error


def decode(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain line ends, and whether its code page had to be assumed."""
    named = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if named is None and 8 * data[:4096].rstrip(b"\0").count(0) > len(data[:4096]):
        named = "utf-16-le" if data[1:4096:2].count(0) > data[:4096:2].count(0) else "utf-16-be"
    assumed = False
    try:
        text = data.decode(named or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {named!r}. Give one such as cp1250 or shift_jis.") from None
    except UnicodeError as error:
        if named:
            raise InputError(f"it is not {named} text ({error}). Save it as UTF-8.") from None
        text, assumed = data.decode(WESTERN, errors="replace"), True
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\0"), assumed
