"""The three kinds of method under test: a function of this process, a function in a process of its own, a program."""

import json
import os
import shlex
import signal
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from certsort.checker import BadInput
from certsort.formats.canonical import canonical_json
from certsort.fuzz.claims import EXACT, Claim
from certsort.fuzz.scope import Settings
from certsort.fuzz.subjects.answers import BAD_OUTPUT, CRASH, HANG, STATUSES, Answer, call, exited
from certsort.fuzz.subjects.process_group import Enclosure, Flood
from certsort.model.instance import Instance

LOAD_SECONDS = 120  # imports are not held to the time limit of an answer
_HOST = "import sys; sys.path[:] = sys.argv[3:]; from certsort.fuzz.subjects.host import serve; serve(*sys.argv[1:3])"
_HANG = Answer(HANG, cause="it gave no answer within the time limit")


class Subject(ABC):
    def __init__(self, claim: Claim) -> None:
        self.claim = claim

    @abstractmethod
    def ask(self, question: Instance | int, seconds: float) -> Answer:
        """A method is asked about an instance, and a generator for the instances of a seed."""

    @abstractmethod
    def close(self) -> None: ...


def open_subject(settings: Settings, folder: str, function: Any = None) -> Subject:
    """`folder` is the user's working directory."""
    if function is not None:
        return _Inline(function, settings.claim)
    if settings.command is not None:
        return _Program(folder, settings.command, settings.claim)
    return _Hosted(folder, str(settings.method), settings.claim)


def open_generator(generator: Any, folder: str) -> Subject:
    return _Hosted(folder, generator, Claim()) if isinstance(generator, str) else _Inline(generator, Claim())


def _plain(question: Instance | int) -> Any:
    return question if isinstance(question, int) else question.to_dict()


def command_words(command: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise BadInput(f"cannot read the command {command!r}: {error}") from None
    if not words:
        raise BadInput("the command is empty")
    return words if any("{}" in word for word in words) else [*words, "{}"]


class _Expired(BaseException):
    """Not an Exception, so that a method's own `except Exception` lets it pass."""


class _Inline(Subject):
    def __init__(self, function: Any, claim: Claim) -> None:
        super().__init__(claim)
        self._function = function

    def ask(self, question: Instance | int, seconds: float) -> Answer:
        try:
            with _alarm(seconds):
                return call(self._function, _plain(question), self.claim)
        except _Expired:
            return _HANG

    def close(self) -> None:
        pass


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Only the main thread can be interrupted. An alarm that was set before, as by pytest-timeout, is put back."""
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def expire(*_: Any) -> None:
        raise _Expired

    start, handler = time.monotonic(), signal.signal(signal.SIGALRM, expire)
    pending, interval = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if pending:
            signal.setitimer(signal.ITIMER_REAL, max(0.001, pending - (time.monotonic() - start)), interval)


class _Enclosed(Subject):
    def __init__(self, folder: str, claim: Claim) -> None:
        super().__init__(claim)
        self._folder = folder
        self._enclosure: Enclosure | None = None

    def ask(self, question: Instance | int, seconds: float) -> Answer:
        try:
            if self._enclosure is None:
                self._enclosure = Enclosure(self._folder)
                self.prepare(self._enclosure)
            return self.converse(self._enclosure, question, seconds)
        except BaseException as error:
            self.close()
            if isinstance(error, TimeoutError):
                return _HANG
            if isinstance(error, Flood):
                return Answer(BAD_OUTPUT, cause="it printed more than 16 MiB")
            raise

    @abstractmethod
    def prepare(self, enclosure: Enclosure) -> None: ...

    @abstractmethod
    def converse(self, enclosure: Enclosure, question: Instance | int, seconds: float) -> Answer: ...

    def close(self) -> None:
        if self._enclosure is not None:
            self._enclosure.close()
            self._enclosure = None


class _Hosted(_Enclosed):
    def __init__(self, folder: str, method: str, claim: Claim) -> None:
        super().__init__(folder, claim)
        self._method = method

    def prepare(self, enclosure: Enclosure) -> None:
        enclosure.start([sys.executable, "-c", _HOST, self._method, self.claim.name, *map(os.path.abspath, sys.path)])
        try:
            line, status = enclosure.exchange(b"", LOAD_SECONDS)
        except TimeoutError:
            raise BadInput(f"cannot load {self._method}: its import did not end in {LOAD_SECONDS} s") from None
        trouble = json.loads(line) if status is None else _crash(status, enclosure).cause
        if trouble is not None:
            raise BadInput(f"cannot load {self._method}: {trouble}")

    def converse(self, enclosure: Enclosure, question: Instance | int, seconds: float) -> Answer:
        line, status = enclosure.exchange(json.dumps(_plain(question)).encode() + b"\n", seconds)
        if status is None:
            return Answer(*json.loads(line))
        self.close()
        return _crash(status, enclosure)


class _Program(_Enclosed):
    def __init__(self, folder: str, command: str, claim: Claim) -> None:
        super().__init__(folder, claim)
        self._words = command_words(command)

    def prepare(self, enclosure: Enclosure) -> None:
        """A program starts anew for each instance."""

    def converse(self, enclosure: Enclosure, question: Instance | int, seconds: float) -> Answer:
        assert isinstance(question, Instance)
        path = os.path.join(enclosure.scratch, "instance.json")
        with open(path, "w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(canonical_json(question))
        try:
            enclosure.start([word.replace("{}", path) for word in self._words])
        except OSError as error:
            raise BadInput(f"cannot run {self._words[0]}: {error.strerror or error}") from None
        output, status = enclosure.exchange(None, seconds)
        if status and (status not in STATUSES or self.claim.name != EXACT):
            return _crash(status, enclosure)
        return exited(status or 0, output.decode("utf-8-sig", "replace"), self.claim)


def _crash(status: int, enclosure: Enclosure) -> Answer:
    cause = f"it ended with status {status}" if status >= 0 else f"it was ended by signal {-status}"
    return Answer(CRASH, cause=cause, detail=enclosure.last_errors())
