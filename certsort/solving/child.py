"""The worker's side: take a job from the parent, run it, and send back what it finds."""

import gc
import os
import pickle
import queue
import threading
import traceback
from typing import Any, BinaryIO

from certsort.engines.progress import Bounds
from certsort.model.errors import SolverFailed


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not land among the replies
    # On Windows, loading numpy can hang while a thread waits on standard input itself.
    requests = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    gc.set_threshold(200_000, 50, 100)  # searches make millions of small objects and few cycles
    jobs: queue.SimpleQueue[tuple[Any, ...]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    while True:
        kind, *payload = jobs.get()
        if kind == "prepare":
            _call(*payload)
            continue
        try:
            if kind == "search":
                _search(replies, *payload)
            _reply(replies, "done", _call(*payload) if kind == "call" else None)
        except MemoryError:
            _reply(replies, "error", SolverFailed("a solver ran out of memory"))
        except Exception as error:
            error.add_note("".join(traceback.format_exception(error)))
            _reply(replies, "error", error)


def _listen(pipe: BinaryIO, jobs: "queue.SimpleQueue[tuple[Any, ...]]") -> None:
    """Pass on jobs, and tighten the bounds of the running search when the parent has better ones."""
    bounds = Bounds(None)
    try:
        while True:
            message = pickle.load(pipe)
            if message[0] == "bounds":
                bounds.merge(message[1])
                continue
            if message[0] == "search":
                bounds = message[-1]
            jobs.put(message)
    finally:
        os._exit(1)  # the parent is gone


def _call(job: bytes) -> Any:
    function, arguments = pickle.loads(job)
    return function(*arguments)


def _search(replies: BinaryIO, search: bytes, packed: bytes, bounds: Bounds) -> None:
    function, options = pickle.loads(search)
    instance = pickle.loads(packed)
    for event in function(instance, bounds, *options):
        if event is not None:
            _reply(replies, "event", event)
        bounds.record(instance, event)
        if bounds.settled:
            return


def _reply(replies: BinaryIO, kind: str, value: Any) -> None:
    replies.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
    replies.flush()
