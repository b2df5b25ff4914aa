"""Writing a file whole or not at all."""

import gzip
import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from certsort.checker import BadInput

FileName = str | os.PathLike[str]


def require_writable(path: FileName) -> None:
    """Raise BadInput now if `path` could not be written later, before any long work is lost."""
    if os.path.isdir(path):
        raise BadInput(f"{path}: cannot write: it is a folder")
    if not _is_device(path):
        with _reported(path):
            os.unlink(_create_beside(os.path.realpath(path)))
            _require_unlocked(path)


def _require_unlocked(path: FileName) -> None:
    """Windows cannot replace a file that Excel has open, and it says so only to one who opens it for writing."""
    try:
        os.close(os.open(path, os.O_WRONLY))
    except FileNotFoundError:
        pass
    except PermissionError:
        raise PermissionError(13, "another program has it open; close it there") from None


def would_replace(output: FileName, *inputs: FileName | None) -> bool:
    """Is the output one of these files, by whatever name?"""
    return os.path.isfile(output) and any(
        name and os.path.isfile(name) and os.path.samefile(name, output) for name in inputs
    )


@contextmanager
def replacing(path: FileName) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` once it is complete. Until then the old content stays."""
    with _reported(path):
        if _is_device(path):
            with open(path, "wb") as file:
                yield file
            return
        final = os.path.realpath(path)
        temporary = _create_beside(final)
        try:
            with open(temporary, "wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(FileNotFoundError):
                os.chmod(temporary, stat.S_IMODE(os.stat(final).st_mode))
            os.replace(temporary, final)
        except BaseException:
            with suppress(OSError):
                os.unlink(temporary)
            raise


def write_bytes(path: FileName, data: bytes) -> None:
    """Write a file, gzipped where its name ends in .gz."""
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=3, mtime=0)
    with replacing(path) as file:
        file.write(data)


def write_text(path: FileName, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_json(path: FileName, value: Any) -> None:
    write_text(path, json.dumps(value, ensure_ascii=False, separators=(",", ":"), check_circular=False) + "\n")


def _is_device(path: FileName) -> bool:
    """Pipes and devices, such as /dev/stdout, are written to and never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _create_beside(path: str) -> str:
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(13, "the file is read-only")
    temporary = os.path.join(os.path.dirname(path), f".certsort-{os.urandom(6).hex()}.tmp")
    os.close(os.open(temporary, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o666))
    return temporary


@contextmanager
def _reported(path: FileName) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise BadInput(f"{path}: cannot write: {error.strerror or error}") from None
