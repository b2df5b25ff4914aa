"""Running searches, here or side by side in workers, until the question is settled or the time is up."""

import pickle
import queue
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.checker.limits import OverLimit
from certsort.engines.progress import Event
from certsort.model.errors import Disagreement, SolverFailed
from certsort.solving import workers
from certsort.solving.ledger import Ledger


class Search(NamedTuple):
    """An importable generator function of an instance, its bounds and the options. It yields events."""

    function: Callable[..., Iterable[Event]]
    options: tuple[Any, ...] = ()


def run_here(ledger: Ledger, events: Iterable[Event], deadline: float | None) -> None:
    """Run a search in this process. It must pause often, for only then is the time looked at."""
    for event in events:
        ledger.record(event)
        if ledger.bounds.settled or not _keep_time(ledger, deadline):
            return


def is_over(ledger: Ledger, deadline: float | None) -> bool:
    stop = ledger.last_call(deadline)
    if stop is not None and time.monotonic() >= stop:
        ledger.note("the time limit was reached")
        return True
    return ledger.bounds.settled


def _keep_time(ledger: Ledger, deadline: float | None) -> bool:
    """Verify what is due, and say whether the searches may go on."""
    if (due := ledger.due()) is not None and time.monotonic() >= due:
        ledger.verify(deadline)
    return not is_over(ledger, deadline)


def race(ledger: Ledger, searches: list[Search], deadline: float | None) -> None:
    inbox: queue.SimpleQueue[workers.Message] = queue.SimpleQueue()
    running: list[workers.Worker] = []
    try:
        for _ in searches:
            running.append(workers.acquire(inbox))
        packed = pickle.dumps(ledger.instance, pickle.HIGHEST_PROTOCOL)
        for worker, search in zip(running, searches):
            worker.send("search", pickle.dumps(tuple(search)), packed, ledger.bounds)
        _collect(ledger, inbox, running, deadline)
    finally:
        for worker in running:
            worker.kill()


def _collect(
    ledger: Ledger, inbox: "queue.SimpleQueue[workers.Message]", running: list[workers.Worker], deadline: float | None
) -> None:
    while running and not ledger.bounds.settled:
        if not _keep_time(ledger, deadline):
            return
        wake = [moment for moment in (ledger.last_call(deadline), ledger.due()) if moment is not None]
        if message := workers.receive(inbox, min(wake, default=None)):
            _handle(ledger, running, *message)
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
