"""Child processes that run searches, because only a process can be stopped on time inside a solver.

A worker is a fresh interpreter, so it needs no fork and no main guard. One that finishes its job waits a few seconds
for another, which saves a loop over small instances from loading the solvers each time.
"""

import atexit
import os
import pickle
import queue
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from certsort.model.errors import SolverFailed

Value = TypeVar("Value")
Message = tuple["Worker", str, Any]  # from whom; event, done, error or died; and what goes with that

IDLE_SECONDS = 3.0  # long enough for the next solve of a loop, and short enough that memory is soon given back
_START = "import sys; sys.path[:] = sys.argv[1:]; from certsort.solving.child import serve; serve()"
_lock = threading.Lock()
_idle: list["Worker"] = []
_living: set["Worker"] = set()


class Worker:
    def __init__(self) -> None:
        import subprocess

        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._timer: threading.Timer | None = None
        self.setting = _setting()
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, *(os.path.abspath(entry) for entry in sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is the parent's to handle
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same, on Windows
            )
        except OSError as error:
            raise SolverFailed(f"cannot start a solver's process: {error}") from None
        _living.add(self)
        for pump in (self._read, self._write):
            threading.Thread(target=pump, daemon=True).start()

    def send(self, kind: str, *payload: Any) -> None:
        self._outbox.put(pickle.dumps((kind, *payload), pickle.HIGHEST_PROTOCOL))

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(message)
                pipe.flush()

    def _read(self) -> None:
        assert self.process.stdout is not None
        with suppress(Exception), self.process.stdout as pipe:  # a killed worker leaves a torn message
            while True:
                kind, value = pickle.load(pipe)
                self.inbox.put((self, kind, value))
        self.process.kill()
        status = self.process.wait()
        cause = f"was ended by signal {-status}" if status < 0 else f"ended with status {status}"
        self.inbox.put((self, "died", SolverFailed(f"a solver's process {cause}; it crashed or ran out of memory")))

    def kill(self) -> None:
        self.process.kill()
        self._outbox.put(None)
        self.process.wait()
        _living.discard(self)

    def release(self) -> None:
        """Keep a worker that has finished its job, for a while."""
        with _lock:
            self._timer = threading.Timer(IDLE_SECONDS, self._retire)
            self._timer.daemon = True
            self._timer.start()
            _idle.append(self)

    def _retire(self) -> None:
        with _lock:
            if self in _idle and self._timer is threading.current_thread():
                _idle.remove(self)
                self.kill()


def acquire(inbox: "queue.SimpleQueue[Message]") -> Worker:
    """A worker of the caller's own, which reports to `inbox`. Release it or kill it."""
    worker = None
    with _lock:
        while _idle and worker is None:
            worker = _idle.pop(0)
            if worker._timer is not None:
                worker._timer.cancel()
            if worker.process.poll() is not None or worker.setting != _setting():
                worker.kill()
                worker = None
    worker = worker or Worker()
    worker.inbox = inbox
    return worker


def warm_up(load: Callable[[], None]) -> None:
    """Have a worker run an importable function while the caller does something else."""
    worker = acquire(queue.SimpleQueue())
    worker.send("prepare", pickle.dumps((load, ())))
    worker.release()


def call(function: Callable[..., Value], *arguments: Any, time_limit: float | None = None) -> Value:
    """Run an importable function in a worker. Raises what it raises, or TimeoutError, or SolverFailed."""
    inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
    worker = acquire(inbox)
    try:
        worker.send("call", pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
        message = receive(inbox, None if time_limit is None else time.monotonic() + time_limit)
        if message is None:
            raise TimeoutError(f"no answer in {time_limit} s")
    except BaseException:
        worker.kill()
        raise
    _, kind, value = message
    if kind == "done":
        worker.release()
        result: Value = value
        return result
    worker.kill()
    raise value


def receive(inbox: "queue.SimpleQueue[Message]", deadline: float | None) -> Message | None:
    """The next message, or None at the deadline. It waits in slices, so that Ctrl-C is seen on every platform."""
    while True:
        left = 0.2 if deadline is None else deadline - time.monotonic()
        try:
            return inbox.get(timeout=min(max(left, 0), 0.2))
        except queue.Empty:
            if left <= 0:
                return None


def _setting() -> tuple[list[str], dict[str, str]]:
    """What a worker inherits and a later job may depend on."""
    return list(sys.path), {key: os.environ[key] for key in os.environ if key.startswith("CERTSORT_")}


@atexit.register
def stop_all() -> None:
    for worker in list(_living):
        worker.kill()


def _forget() -> None:
    """After a fork, the workers belong to the parent."""
    global _lock
    _lock = threading.Lock()
    _idle.clear()
    _living.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
