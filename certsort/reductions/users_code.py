"""Calling a user's code: where it failed, and stopping it when its time is up."""

import ctypes
import os
import signal
import sysconfig
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from certsort.checker import BadInput

Value = TypeVar("Value")

OURS = str(Path(__file__).parent.parent) + os.sep
LIBRARIES = (*(sysconfig.get_path(name) + os.sep for name in ("stdlib", "purelib", "platlib")), "<frozen")
LEAST, AGAIN = 1.0, 0.2  # seconds that any call gets, and between attempts to stop it
LONGEST = 1e6  # seconds; a timer cannot be set for ever


class Stopped(Exception):
    """A user's function ran out of time. The message says which, and where it was."""


class _Alarm(BaseException):
    """Raised inside the user's code, whose `except Exception` must not swallow it."""


def place(error: BaseException) -> str:
    """The user's innermost line, as " at mine.py, line 3, in reduce"; or else a library's; or nothing."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(OURS)]
    own = [frame for frame in frames if not frame.filename.startswith(LIBRARIES)]
    own = [frame for frame in own if not frame.filename.startswith("<")] or own  # a library may compile code of its own
    if not (frames := own or [frame for frame in frames if not frame.filename.startswith(LIBRARIES[0])]):
        return ""
    last = frames[-1]
    return f" at {last.filename.removeprefix(os.getcwd() + os.sep)}, line {last.lineno}, in {last.name}"


def raised(error: BaseException) -> str:
    return f"raised {type(error).__name__}{place(error)}: {error}"


def call(what: str, function: Callable[..., Value], *arguments: Any) -> Value:
    """Whatever the function raises becomes BadInput, with its place."""
    try:
        return function(*arguments)
    except (BadInput, MemoryError):
        raise
    except (Exception, SystemExit) as error:  # a map that exits with 0 must not pass for "preserved"
        raise BadInput(f"{what} {raised(error)}") from error


def within(seconds: float | None, what: str, function: Callable[..., Value], *arguments: Any) -> Value:
    """Raises Stopped when the time is up. Compiled code is stopped only once it comes back to Python."""
    if seconds is None or seconds > LONGEST:
        return function(*arguments)
    seconds = max(seconds, LEAST)
    has_signals = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    try:
        with _by_signal(seconds) if has_signals else _by_thread(seconds):
            return function(*arguments)
    except _Alarm as alarm:
        raise Stopped(f"{what} was stopped after {seconds:g} s{place(alarm)}") from None


@contextmanager
def _by_signal(seconds: float) -> Iterator[None]:
    """This also ends a sleep, or a wait for a lock or a child. The caller's own timer goes on afterwards."""
    armed, start = True, time.monotonic()

    def ring(*_: object) -> None:
        if armed:
            raise _Alarm

    handler = signal.signal(signal.SIGALRM, ring)
    left, interval = signal.setitimer(signal.ITIMER_REAL, seconds, AGAIN)
    try:
        yield
    finally:
        armed = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler or signal.SIG_DFL)
        if left:
            signal.setitimer(signal.ITIMER_REAL, max(left - (time.monotonic() - start), 1e-3), interval)


@contextmanager
def _by_thread(seconds: float) -> Iterator[None]:
    done, caller = threading.Event(), ctypes.c_ulong(threading.get_ident())

    def watch() -> None:
        wait = seconds
        while not done.wait(wait):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(_Alarm))
            wait = AGAIN

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
