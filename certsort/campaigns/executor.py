"""The one executor: it calls a function on many arguments, in child processes or on a Dask cluster.

    with closing(Executor(jobs=2).run(math.factorial, [("a", 3), ("b", 4)], campaign={"job": "factorials"})) as results:
        for finished in results:
            print(finished.key, finished.error or finished.value)

Closing the iterator, or an exception inside it such as Ctrl-C, ends the tasks that are under way.
"""

import json
import os
import pickle
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any, NamedTuple

from certsort.campaigns.cluster import ClusterPool
from certsort.campaigns.journal import Journal, open_journal
from certsort.campaigns.local import Arrival, LocalPool
from certsort.checker import BadInput, Rejected
from certsort.formats.atomic import FileName

__all__ = ["Executor", "Finished"]

Verify = Callable[[str, Any], Any]
LOOKAHEAD = 1000  # in an ordered run, how far the tasks may get ahead of a slow one
GRACE_SECONDS = 0.5  # for interrupted tasks to hand in what they have


class Finished(NamedTuple):
    """One task's end. `error` is what it raised; or SolverFailed for a crash, TimeoutError, or `verify`'s Rejected."""

    key: str
    value: Any = None
    error: Exception | None = None
    resumed: bool = False  # the value comes from the journal


@dataclass(frozen=True, kw_only=True)
class Executor:
    """Where tasks run: in `jobs` child processes (by default one a core), or on the cluster of a Dask `scheduler`."""

    jobs: int | None = None
    scheduler: str | None = None
    journal: FileName | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise BadInput(f"the number of jobs is at least 1, not {self.jobs}")

    def run(
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[tuple[str, Any]],
        *,
        campaign: Mapping[str, Any],
        verify: Verify | None = None,
        ordered: bool = False,
        time_limit: float | None = None,
        salvage: bool = False,
    ) -> Generator[Finished, None, None]:
        """Call `function(argument)` for each (key, argument) of `tasks`, and yield one Finished for each.

        function    Importable by the workers, or a functools.partial of such a function. It returns JSON-ready data,
                    which arrives as JSON would give it back (a tuple as a list). It may call `certsort.solve`.
        tasks       Read lazily. Keys are distinct; arguments can be pickled. A cluster need not share this machine's
                    files, so send data and not file names.
        campaign    The JSON-ready settings on which the values depend. A journal of other settings is refused.
        verify      Called here as `verify(key, value)` on every value, from a worker or from the journal. Its result
                    is yielded in the value's place. If it raises Rejected, a worker's value becomes an error, and the
                    task of a journal's value runs again.
        ordered     Yield in the order of the tasks, so that the first finding does not depend on the workers.
        time_limit  Seconds after which a task's process is killed.
        salvage     Pass Ctrl-C on to local tasks, and yield what they return at once, before KeyboardInterrupt is
                    raised. Those values are verified, and are kept out of the journal.

        Values are in the journal before they are yielded. Errors are not, so a resumed run tries those tasks again.
        """
        if getattr(getattr(function, "func", function), "__module__", None) == "__main__":
            raise BadInput("workers cannot import a function of the main script or notebook; move it to a module")
        with ExitStack() as stack:
            journal = None if self.journal is None else stack.enter_context(open_journal(self.journal, campaign))
            pool = stack.enter_context(closing(self._pool(time_limit)))
            run = _Run(function, pool, journal, verify or (lambda key, value: value))
            try:
                yield from run.results(iter(tasks), ordered)
            except KeyboardInterrupt:
                if salvage and isinstance(pool, LocalPool):
                    yield from run.salvage(pool.interrupt(GRACE_SECONDS))
                raise

    def _pool(self, time_limit: float | None) -> LocalPool | ClusterPool:
        if self.scheduler is not None:
            return ClusterPool(self.scheduler, self.jobs, time_limit)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return LocalPool(self.jobs or cores or 1, time_limit)


class _Run:
    def __init__(
        self, function: Callable[[Any], Any], pool: LocalPool | ClusterPool, journal: Journal | None, verify: Verify
    ) -> None:
        self.function, self.pool, self.journal, self.verify = function, pool, journal, verify
        self.keys: set[str] = set()
        self.running: dict[int, str] = {}
        self.ready: dict[int, Finished] = {}

    def results(self, tasks: Iterator[tuple[str, Any]], ordered: bool) -> Iterator[Finished]:
        yielded, more = 0, True
        while more or self.running or self.ready:
            due = yielded if ordered else next(iter(self.ready), None)
            if due in self.ready:
                yield self.ready.pop(due)
                yielded += 1
            elif more and len(self.running) < self.pool.room() and len(self.ready) < LOOKAHEAD:
                task = next(tasks, None)
                more = task is not None
                if task is not None:
                    self.start(*task)
            elif arrival := self.pool.receive(0.05):
                self.ready[arrival.number] = self.finish(self.running.pop(arrival.number), arrival)

    def salvage(self, arrivals: Iterable[Arrival]) -> Iterator[Finished]:
        self.journal = None  # a resumed run must do these tasks in full
        for arrival in arrivals:
            if arrival.number in self.running:
                yield self.finish(self.running.pop(arrival.number), arrival)

    def start(self, key: str, argument: Any) -> None:
        if key in self.keys:
            raise BadInput(f"two tasks have the key {key!r}")
        number = len(self.keys)
        self.keys.add(key)
        if self.journal is not None and key in self.journal:
            try:
                self.ready[number] = Finished(key, self.verify(key, self.journal[key]), resumed=True)
                return
            except Rejected:
                pass
        self.pool.submit(number, pickle.dumps((_as_json, (self.function, argument)), pickle.HIGHEST_PROTOCOL))
        self.running[number] = key

    def finish(self, key: str, arrival: Arrival) -> Finished:
        if arrival.error is not None:
            return Finished(key, error=arrival.error)
        value = json.loads(arrival.text)
        try:
            verified = self.verify(key, value)
        except Rejected as error:
            return Finished(key, error=error)
        if self.journal is not None:
            self.journal.add(key, value)
        return Finished(key, verified)


def _as_json(function: Callable[[Any], Any], argument: Any) -> str:
    return json.dumps(function(argument), separators=(",", ":"))
