"""Tasks in child processes of this one. A crash or a time limit costs one task, and its process is replaced."""

import queue
import signal
import sys
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

from certsort.solving import workers


class Arrival(NamedTuple):
    """What came of the task with this number: a value as JSON text, or an error."""

    number: int
    text: Any = None
    error: Exception | None = None


class LocalPool:
    def __init__(self, jobs: int, time_limit: float | None) -> None:
        self._jobs, self._time_limit = jobs, time_limit
        self._inbox: queue.SimpleQueue[workers.Message] = queue.SimpleQueue()
        self._running: dict[workers.Worker, tuple[int, float]] = {}

    def room(self) -> int:
        """How many tasks should be under way."""
        return self._jobs

    def submit(self, number: int, job: bytes) -> None:
        worker = workers.acquire(self._inbox)
        self._running[worker] = number, time.monotonic()
        worker.send("call", job)

    def receive(self, seconds: float) -> Arrival | None:
        """A task that has ended, or None if none ends in so many seconds."""
        if self._time_limit is not None and self._inbox.empty():  # an answer that is waiting came in time
            for worker, (_, start) in self._running.items():
                if time.monotonic() > start + self._time_limit:
                    return self._fail(worker, TimeoutError(f"no answer in {self._time_limit:g} s"))
        message = workers.receive(self._inbox, time.monotonic() + seconds)
        if message is not None and message[0] in self._running:
            worker, kind, value = message
            if kind != "done":
                return self._fail(worker, value)
            number, _ = self._running.pop(worker)
            worker.release()
            return Arrival(number, value)
        return None

    def interrupt(self, seconds: float) -> Iterator[Arrival]:
        """Pass Ctrl-C on to the tasks, and yield the values that they return within so many seconds."""
        if sys.platform == "win32":
            return
        for worker in self._running:
            worker.process.send_signal(signal.SIGINT)
        deadline, waiting = time.monotonic() + seconds, set(self._running)
        while waiting and time.monotonic() < deadline and (message := workers.receive(self._inbox, deadline)):
            worker, kind, value = message
            if worker in waiting and kind == "done":
                yield Arrival(self._running[worker][0], value)
            waiting.discard(worker)

    def _fail(self, worker: workers.Worker, error: Exception) -> Arrival:
        worker.kill()
        return Arrival(self._running.pop(worker)[0], error=error)

    def close(self) -> None:
        while self._running:
            self._running.popitem()[0].kill()
