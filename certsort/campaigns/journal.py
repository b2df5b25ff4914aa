"""A campaign's results, appended as they finish.

The file is JSON Lines. The first line names the format, its version and the campaign; each later line is
{"key": ..., "value": ...}. A line counts once its newline is written, so a kill can tear only the last line, and that
one is dropped. Where a key comes twice, the later line holds.
"""

import json
import os
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from certsort.checker import BadInput
from certsort.checker.reading import show
from certsort.formats.atomic import FileName

FORMAT, VERSION = "certsort-journal", 1
SYNC_SECONDS = 1.0  # a killed process loses nothing; a power cut loses what was written since the last sync


class Journal:
    """Holds only each value's place in the file, so the values need not fit in memory."""

    def __init__(self, path: FileName, file: BinaryIO, campaign: Mapping[str, Any]) -> None:
        self._path, self._file = path, file
        self._places: dict[str, int] = {}
        self._synced = time.monotonic()
        header = _line({"format": FORMAT, "version": VERSION, "campaign": dict(campaign)})
        file.seek(0)
        first = file.readline(len(header) + 2**20)
        if first != header and header.startswith(first):  # new, or torn in its first line
            file.truncate(0)
            self._append(header)
        else:
            self._require_same(first, json.loads(header)["campaign"])
            self._index()

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def __getitem__(self, key: str) -> Any:
        with _reported(self._path):
            self._file.seek(self._places[key])
            return json.loads(self._file.readline())["value"]

    def add(self, key: str, value: Any) -> None:
        with _reported(self._path):
            self._append(_line({"key": key, "value": value}))

    def _append(self, line: bytes) -> None:
        # Past the buffer, which would keep a line that a full disk refused and try it again on closing.
        rest = memoryview(line)
        while rest:
            rest = rest[os.write(self._file.fileno(), rest) :]
        if time.monotonic() > self._synced + SYNC_SECONDS:
            os.fsync(self._file.fileno())
            self._synced = time.monotonic()

    def _require_same(self, first: bytes, campaign: dict[str, Any]) -> None:
        header = _object(first)
        if header.get("format") != FORMAT or not isinstance(header.get("campaign"), dict):
            raise BadInput(f"{self._path}: not a journal of certsort; name a new file")
        if header.get("version") != VERSION:
            raise BadInput(f"{self._path}: this certsort reads version {VERSION}, not {show(header.get('version'))}")
        theirs = header["campaign"]
        for name in campaign | theirs:
            if theirs.get(name) != campaign.get(name):
                raise BadInput(
                    f"{self._path}: the journal is of another campaign: its {name} is {show(theirs.get(name))}, "
                    f"not {show(campaign.get(name))}; repeat the first command, or name a new file"
                )

    def _index(self) -> None:
        place = self._file.tell()
        for number, line in enumerate(self._file, 2):
            if not line.endswith(b"\n"):
                self._file.truncate(place)
                return
            entry = _object(line)
            if not isinstance(entry.get("key"), str) or "value" not in entry:
                raise BadInput(f"{self._path}: line {number} is damaged; delete that line to have its task run again")
            self._places[entry["key"]] = place
            place += len(line)


@contextmanager
def open_journal(path: FileName, campaign: Mapping[str, Any]) -> Iterator[Journal]:
    """Open or create a journal for this campaign alone. Any other file is refused, and left as it is."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise BadInput(f"{path}: cannot keep a journal: it is not a regular file")
    with _reported(path):
        file = open(path, "a+b")  # noqa: SIM115 - only the opening is reported as the journal's fault
    with file:
        with _reported(path):
            _lock(path, file)
            journal = Journal(path, file, campaign)
        try:
            yield journal
        finally:
            with suppress(OSError):
                os.fsync(file.fileno())


def _lock(path: FileName, file: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise BadInput(f"{path}: another run is using this journal") from None


def _line(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def _object(line: bytes) -> dict[str, Any]:
    """The JSON object on a whole line, or else an empty one."""
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) and line.endswith(b"\n") else {}


@contextmanager
def _reported(path: FileName) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput(f"{path}: cannot keep a journal: {error.strerror or error}") from None
