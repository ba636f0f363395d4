"""The one place where users' files are opened and decoded."""

import codecs
import json
import logging
import os
import re
from os import PathLike
from pathlib import Path
from typing import Any

from skerry.errors import InputError

FilePath = str | PathLike[str]

MOST_BYTES = 2**30

_CHUNK = 2**24
_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: FilePath) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            chunks, size = list[bytes](), os.fstat(file.fileno()).st_size
            while max(size, len(chunks) * _CHUNK) <= MOST_BYTES and (
                chunk := file.read(_CHUNK)
            ):  # a pipe has no size
                chunks.append(chunk)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', error)}") from None
    if max(size, sum(map(len, chunks))) > MOST_BYTES:
        raise InputError(f"{path}: a file may have at most {MOST_BYTES:,} bytes")
    return b"".join(chunks)


def read_text(path: FilePath) -> str:
    """A file's text with plain line ends, however it was saved."""
    return decode(read_bytes(path), str(path))


def read_json(path: FilePath) -> dict[str, Any]:
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg})") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected a JSON object, in braces")
    return content


def decode(raw: bytes, name: str, encoding: str | None = None) -> str:
    try:
        text = raw.decode(encoding or _encoding(raw))
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1250, cp1251, cp932 or gbk") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{name}: not {encoding} text ({error})") from None
        text = _decode_mixed(raw)
        advice = "if names look wrong, give --encoding or save it as UTF-8"
        logging.getLogger("skerry.input").warning(
            "%s: what is not UTF-8 is read as Windows-1252; %s", name, advice
        )
    if "\0" in text:
        raise InputError(f"{name}: not a text file")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode_mixed(raw: bytes) -> str:
    """A stray byte must not spoil the rest of a UTF-8 file."""
    text = raw.decode(errors="surrogateescape")
    return re.sub(
        "[\udc80-\udcff]+",
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
        text,
    )


def _encoding(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    if raw[:4].count(0) == 2:  # UTF-16 without its mark
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8"
