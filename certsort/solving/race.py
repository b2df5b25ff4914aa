"""Running searches, here or side by side in workers, until the question is settled or the time is up."""

import pickle
import queue
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.checker.limits import OverLimit
from certsort.engines.methods import auto
from certsort.engines.progress import Event
from certsort.model.errors import Disagreement, SolverFailed
from certsort.solving import workers
from certsort.solving.ledger import Ledger

HANDING_OVER = 3e-5  # seconds a commodity by which workers start later, since giving them an instance takes time


class Job(NamedTuple):
    """An importable generator function of an instance, its bounds and the options. It yields events."""

    function: Callable[..., Iterable[Event]]
    options: tuple[Any, ...] = ()
    delay: float = 0  # seconds before it starts, unless no other search is left
    is_wanted: Callable[[], bool] = lambda: True  # asked only then


def run_auto(ledger: Ledger, deadline: float | None) -> None:
    """A process of `auto` starts when the first search that it has for this instance is due."""
    instance, bounds = ledger.instance, ledger.bounds
    here = auto.run_process(instance, bounds, 0) if auto.suits_caller(instance) else None
    started = {0} if here else set()

    def starts_process(search: auto.Search) -> bool:
        if is_first := search.process not in started and search.fits(instance, bounds):
            started.add(search.process)
        return is_first

    wait = HANDING_OVER * len(instance.commodities) if here else 0
    jobs = [Job(auto.run_process, (s.process,), s.start + wait, partial(starts_process, s)) for s in auto.SEARCHES]
    race(ledger, jobs, deadline, here)


def _keep_time(ledger: Ledger, deadline: float | None) -> bool:
    """Verify what is due, and say whether the searches may go on."""
    if (due := ledger.due()) is not None and time.monotonic() >= due:
        ledger.verify(deadline)
    if is_over := (stop := ledger.last_call(deadline)) is not None and time.monotonic() >= stop:
        ledger.note("the time limit was reached")
    return not is_over


def race(ledger: Ledger, jobs: list[Job], deadline: float | None, here: Iterator[Event] | None = None) -> None:
    """Run each job in a worker, and `here` in this process."""
    inbox: queue.SimpleQueue[workers.Message] = queue.SimpleQueue()
    running: list[workers.Worker] = []
    waiting, start = sorted(jobs, key=lambda job: job.delay), time.monotonic()
    packed = cache(lambda: pickle.dumps(ledger.instance, pickle.HIGHEST_PROTOCOL))
    try:
        while (running or waiting or here) and not ledger.bounds.settled:
            while waiting and (time.monotonic() >= start + waiting[0].delay or not (running or here)):
                if (job := waiting.pop(0)).is_wanted():
                    running.append(workers.acquire(inbox))
                    running[-1].send("search", pickle.dumps(job[:2]), packed(), ledger.bounds)
            if not (running or here) or not _keep_time(ledger, deadline):
                return
            wake = [ledger.last_call(deadline), ledger.due(), *(start + job.delay for job in waiting[:1])]
            soonest = 0 if here else min((moment for moment in wake if moment is not None), default=None)
            if message := workers.receive(inbox, soonest):
                _handle(ledger, running, *message)
            elif here:
                here = _step(ledger, running, here)
        _keep_lone_worker(ledger, inbox, running)
    finally:
        for worker in running:
            worker.kill()


def _step(ledger: Ledger, running: list[workers.Worker], events: Iterator[Event]) -> Iterator[Event] | None:
    """Take one event from a search in this process. Return the search unless it is over."""
    try:
        _share(ledger, running, next(events))
    except StopIteration:
        return None
    except MemoryError:
        ledger.note("a search stopped: it ran out of memory")
        return None
    return events


def _share(ledger: Ledger, running: list[workers.Worker], event: Event) -> None:
    if ledger.record(event):
        for worker in running:
            worker.send("bounds", ledger.bounds)


def _keep_lone_worker(
    ledger: Ledger, inbox: "queue.SimpleQueue[workers.Message]", running: list[workers.Worker]
) -> None:
    # A lone search that settled the question is about to say that it is done, and its worker is worth keeping.
    if len(running) == 1 and (message := workers.receive(inbox, time.monotonic() + 0.02)):
        _handle(ledger, running, *message)


def _handle(ledger: Ledger, running: list[workers.Worker], worker: workers.Worker, kind: str, value: Any) -> None:
    if worker not in running:
        return
    if kind == "event":
        _share(ledger, running, value)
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
