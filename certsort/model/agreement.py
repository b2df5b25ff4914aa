"""Hold the Python checker against the one that is proved sound."""

from typing import Any

from certsort.checker import Rejected, Verdict, check
from certsort.checker.instance import Instance
from certsort.checker.limits import OverLimit
from certsort.model.errors import Disagreement, SolverFailed
from certsort.verified.building import program
from certsort.verified.running import Stopped, run


def check_twice(instance: Instance, instance_data: dict[str, Any], certificate: Any) -> Verdict:
    """The verdict of both checkers. The Python one goes first, so that its limits guard the other too."""
    built = program()
    first: Verdict | Rejected
    try:
        first = check(instance, certificate)
    except OverLimit:
        raise
    except Rejected as error:
        first = error
    try:
        second = run(built, instance_data, certificate, len(instance.commodities))
    except Stopped as error:
        if isinstance(first, Rejected):
            raise first from None
        raise SolverFailed(f"the verified checker stopped: {error}") from None
    if isinstance(first, Rejected) and isinstance(second, Rejected):
        raise Rejected(f"{first}; the verified checker rejects it too")
    if isinstance(first, Rejected) or type(first) is not type(second) or first != second:
        raise Disagreement(
            "the checkers disagree, which is a bug in certsort.\n"
            f"The Python checker: {in_words(first)}\nThe verified checker: {in_words(second)}"
        )
    return first


def in_words(outcome: Verdict | Rejected) -> str:
    if isinstance(outcome, Rejected):
        return f"rejected: {outcome}"
    return f"{outcome} (lower {outcome.lower}, upper {outcome.upper})"
