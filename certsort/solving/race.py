"""Running searches side by side in workers until one of them settles the question."""

import pickle
import queue
import time
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.checker.limits import OverLimit
from certsort.model.errors import Disagreement, SolverFailed
from certsort.solving import workers
from certsort.solving.ledger import Ledger


class Search(NamedTuple):
    """A generator function, as module:function, of an instance, its bounds and the options. It yields events."""

    name: str
    options: tuple[Any, ...] = ()


def race(ledger: Ledger, searches: list[Search], deadline: float | None) -> None:
    inbox: queue.SimpleQueue[workers.Message] = queue.SimpleQueue()
    running: list[workers.Worker] = []
    try:
        for _ in searches:
            running.append(workers.acquire(inbox))
        packed = pickle.dumps(ledger.instance, pickle.HIGHEST_PROTOCOL)
        for worker, search in zip(running, searches):
            worker.send("search", search.name, packed, search.options, ledger.bounds)
        _collect(ledger, inbox, running, deadline)
    finally:
        for worker in running:
            worker.kill()


def _collect(
    ledger: Ledger, inbox: "queue.SimpleQueue[workers.Message]", running: list[workers.Worker], deadline: float | None
) -> None:
    # Bounds are verified along the way, so that Ctrl-C keeps them, but seldom enough to leave the cores to the search.
    start = time.monotonic()
    due = start + 0.5 + 2 * ledger.seconds_to_verify
    while running and not ledger.bounds.settled:
        stop = None if deadline is None else deadline - min(ledger.seconds_to_verify, (deadline - start) / 4)
        if stop is not None and time.monotonic() >= stop:
            ledger.note("the time limit was reached")
            return
        wake = [moment for moment in (stop, due if ledger.pending else None) if moment is not None]
        message = workers.receive(inbox, min(wake, default=None))
        if message is not None:
            _handle(ledger, running, *message)
        elif ledger.pending and time.monotonic() >= due:
            ledger.verify(deadline)
            due = time.monotonic() + 0.25 + 4 * ledger.seconds_to_verify
    # A lone search that settled the question is about to say that it is done, and its worker is worth keeping.
    if len(running) == 1 and (message := workers.receive(inbox, time.monotonic() + 0.02)):
        _handle(ledger, running, *message)


def _handle(ledger: Ledger, running: list[workers.Worker], worker: workers.Worker, kind: str, value: Any) -> None:
    if worker not in running:
        return
    if kind == "event":
        if ledger.record(value):
            for other in running:
                other.send("bounds", ledger.bounds)
        return
    running.remove(worker)
    if kind == "done":
        worker.release()
        return
    worker.kill()
    if isinstance(value, Disagreement):
        ledger.disagree(str(value))
    if isinstance(value, SolverFailed | OverLimit):
        ledger.note(f"a search stopped: {value}")
    elif isinstance(value, BadInput):
        raise value
    else:
        raise SolverFailed(f"a search failed: {type(value).__name__}: {value}") from value
