"""What `solve` and `decide` raise, beside the checker's BadInput and Rejected."""

from typing import Any, SupportsFloat

from certsort.checker import BadInput


class MethodDoesNotFit(BadInput):
    """The method cannot decide this instance."""


class Disagreement(RuntimeError):
    """Two methods disagree, or the checker rejected a method's work. This is a bug in certsort."""


class SolverFailed(RuntimeError):
    """A solver crashed, ran out of memory or gave up."""


def require_time_limit(seconds: Any) -> None:
    if not (isinstance(seconds, SupportsFloat) and float(seconds) >= 0):
        raise BadInput(f"the time limit is a number of seconds, at least 0, not {seconds!r}")
