"""What `solve` and `decide` raise, beside the checker's BadInput and Rejected."""

from certsort.checker import BadInput


class MethodDoesNotFit(BadInput):
    """The method cannot decide this instance."""


class Disagreement(RuntimeError):
    """Two methods disagree, or the checker rejected a method's work. This is a bug in certsort."""


class SolverFailed(RuntimeError):
    """A solver crashed, ran out of memory or gave up."""
