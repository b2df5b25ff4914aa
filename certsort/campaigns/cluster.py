"""Tasks on an existing Dask cluster.

A Dask worker hands each task to a child process, as a local run does. So a solver that crashes or holds the GIL does
not take the worker down, a time limit is kept, and a task stops when its campaign does. When a worker is lost, Dask
runs its tasks again elsewhere.
"""

import logging
import queue
import time
import uuid
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from typing import Any

import certsort
from certsort.campaigns.local import Arrival, LocalPool
from certsort.checker import BadInput
from certsort.model.errors import SolverFailed
from certsort.model.libraries import private_part

CONNECT_SECONDS = 10
RECOUNT_SECONDS = 2.0


class ClusterPool:
    def __init__(self, address: str, jobs: int | None, time_limit: float | None) -> None:
        try:
            import distributed
        except ImportError:
            raise BadInput("a cluster needs the package 'distributed': install certsort's extra 'cluster'") from None
        self._address, self._jobs, self._time_limit = address, jobs, time_limit
        self._dask: Any = distributed
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._running: dict[Any, int] = {}
        self._threads, self._counted = 0, -RECOUNT_SECONDS
        self._name = f"certsort-{uuid.uuid4().hex}"
        if not address.strip():  # Dask would start a cluster of its own
            raise BadInput("the scheduler's address is empty")
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise BadInput(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def room(self) -> int:
        """Twice the cluster's threads, so that none waits for the network. Workers may come and go."""
        if time.monotonic() > self._counted + RECOUNT_SECONDS:
            self._require_scheduler()
            with suppress(OSError):
                threads = sum(self._client.nthreads().values())
                if not threads and (self._threads or self._counted < 0):
                    logging.getLogger("certsort").warning("waiting for a worker to join %s", self._address)
                self._threads, self._counted = threads, time.monotonic()
        return self._jobs or max(1, 2 * self._threads)

    def submit(self, number: int, job: bytes) -> None:
        self._require_scheduler()
        key = f"{self._name}-{number}"
        future = self._client.submit(_run, key, job, self._time_limit, certsort.__version__, key=key)
        self._running[future] = number
        future.add_done_callback(self._ended.put)

    def receive(self, seconds: float) -> Arrival | None:
        self._require_scheduler()
        try:
            future = self._ended.get(timeout=seconds)
        except queue.Empty:
            return None
        try:
            text, error = future.result(timeout=1 if future.done() else 0.01)
        except TimeoutError:  # a large result is on its way, or it was lost with its worker and is being made again
            future.add_done_callback(self._ended.put)
            return None
        except self._dask.KilledWorker:
            text, error = None, SolverFailed("every Dask worker that took this task was lost")
        except (CancelledError, OSError):
            raise self._lost() from None
        except Exception as fault:  # a task's own errors come back as values, so this one is the cluster's
            raise BadInput(f"the cluster at {self._address} cannot run certsort: {fault}") from None
        future.release()
        return Arrival(self._running.pop(future), text, error)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> SolverFailed:
        return SolverFailed(f"lost the Dask scheduler at {self._address}; with a journal, the same command resumes")

    def close(self) -> None:
        with suppress(Exception):  # the scheduler drops the tasks of a client that leaves, however it leaves
            self._client.close(timeout=0.5)


def _run(key: str, job: bytes, time_limit: float | None, version: str) -> tuple[Any, Exception | None]:
    """The part that runs in a thread of a Dask worker."""
    from distributed import get_worker

    if version != certsort.__version__:
        raise RuntimeError(f"a worker has version {certsort.__version__}, and this is {version}")
    tasks = private_part("distributed", get_worker(), "state.tasks")
    with closing(LocalPool(1, time_limit)) as pool:
        pool.submit(0, job)
        while (arrival := pool.receive(0.1)) is None:
            task = tasks.get(key)
            if task is None or private_part("distributed", task, "state") == "cancelled":
                return None, SolverFailed("the task was cancelled")
    return arrival.text, arrival.error
