"""Where content comes from: a file's name, an open file or a DataFrame. It is unpacked within the limits."""

import gzip
import io
import json
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, BinaryIO

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import afford, limit, over_limit
from certsort.checker.reading import WIDE, json_integer, json_object, json_price

if TYPE_CHECKING:
    from certsort.formats.tables.table import Sheet

Price = Callable[[bytes], int]
_PRICES = {b"\n\r{<": 200, b"[=": 120, b",;\t|>:": 64, b'"': 32, b" \0": 16}
_SPACED = bytes(32 if any(byte in marks for marks in _PRICES) else byte for byte in range(256))


class Opened(str):
    """Stands for a file's name, in messages too, where the content is in memory already."""

    data = b""
    sheet: "Sheet | None" = None  # a DataFrame's


def is_source(thing: Any) -> bool:
    return isinstance(thing, str | os.PathLike) or hasattr(thing, "read") or hasattr(type(thing), "columns")


def name_of(source: Any, what: str) -> str:
    """What `file_bytes` takes."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source)
    if hasattr(type(source), "columns"):
        from certsort.formats.tables.frames import frame_sheet

        opened = Opened(f"the DataFrame of {what}")
        opened.sheet = frame_sheet(source, opened)
        return opened
    if not hasattr(source, "read"):
        raise BadInput(f"{what}: expected a file's name, an open file or a DataFrame, not {type(source).__name__}")
    name = getattr(source, "name", None)
    opened = Opened(name if name and isinstance(name, str) else f"the open file of {what}")
    try:
        content = source.read()
    except (OSError, ValueError, EOFError) as error:
        raise BadInput(f"{opened}: cannot read: {error}; open it with the mode 'rb'") from None
    # Text is decoded already, and the mark says so to the readers.
    opened.data = content.lstrip("\ufeff").encode("utf-8-sig", "surrogatepass") if isinstance(content, str) else content
    return opened


def text_price(text: bytes) -> int:
    """About the most bytes that any reader builds for this text: for its rows, cells and tags, and each new name."""
    names = len(set(text.translate(_SPACED).split()))
    return 150 * names + sum(price * text.count(mark) for marks, price in _PRICES.items() for mark in marks)


def bare_name(path: str) -> str:
    return re.sub(r"\.(gz|xz|bz2|lzma)$", "", path.lower())


def file_bytes(path: str, price: Price = text_price) -> bytes:
    """What a file holds. One in gzip, bzip2 or xz is priced piece by piece, before anything is built from it."""
    with _opened(path) as file:
        data = _bounded(file, price, 0)
        with _unpacked(packed := io.BytesIO(data), data) as content:
            return data if content is packed else _bounded(content, price, len(data))


def first_bytes(path: str) -> bytes:
    """How the content starts. The file is read again later, so it must be no pipe."""
    with _opened(path) as file:
        start = file.read(10)
        file.seek(0)
        with _unpacked(file, start) as content:
            return bytes(content.read(200))


@contextmanager
def _opened(path: str) -> Iterator[BinaryIO]:
    try:
        if not isinstance(path, Opened) and os.path.getsize(path) > limit("BYTES"):
            raise over_limit("BYTES", "bytes in the file")
        with io.BytesIO(path.data) if isinstance(path, Opened) else open(path, "rb") as file:
            yield file
    except (Rejected, OSError, ValueError, EOFError, zlib.error) as error:
        raise BadInput(f"{path}: {getattr(error, 'strerror', None) or error}") from None


@contextmanager
def _unpacked(file: BinaryIO, start: bytes) -> Iterator[Any]:
    if start.startswith(b"\x28\xb5\x2f\xfd"):
        raise Rejected("zstd cannot be read; unpack it with `zstd -d`")
    if not re.match(rb"BZh\d(1AY&SY|\x17rE8P\x90)|\xfd7zXZ|\]\0\0", start):
        yield gzip.GzipFile(fileobj=file) if start.startswith(b"\x1f\x8b") else file
        return
    import bz2
    import lzma

    try:
        with bz2.open(file) if start.startswith(b"BZh") else lzma.open(file) as content:
            yield content
    except lzma.LZMAError as error:
        raise Rejected(str(error)) from None


def json_value(path: str) -> Any:
    try:
        return json.loads(file_bytes(path, json_price), object_pairs_hook=json_object, parse_int=json_integer)
    except BadInput:
        raise
    except (Rejected, ValueError, RecursionError) as error:
        raise BadInput(f"{path}: not JSON: {error}") from None


def _bounded(file: Any, price: Price, packed: int) -> bytes:
    data, built, wide = bytearray(), 0, False
    while piece := file.read(2**18):
        data += piece
        if len(data) > limit("BYTES"):
            raise over_limit("BYTES", "bytes in the file")
        if packed and len(data) > max(2**24, limit("EXPANSION") * packed):
            raise over_limit("EXPANSION", "times that the file grows when decompressed")
        if packed:
            built, wide = built + price(piece), wide or bool(WIDE.search(piece))
            afford(built + len(data) * (9 if wide else 4), packed)
    return bytes(data)
