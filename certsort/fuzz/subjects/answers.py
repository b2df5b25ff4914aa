"""What a method under test said, in one form, whether it returned, printed, raised or fell silent."""

import json
import os
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from certsort.checker import Rejected
from certsort.checker.reading import each, pair, show
from certsort.model.errors import MethodDoesNotFit
from certsort.model.instance import Instance
from certsort.model.outcomes import NoPlan, Plan
from certsort.solving.result import Result

YES, NO, SKIP, CRASH, HANG, BAD_OUTPUT = "yes", "no", "skip", "crash", "hang", "bad-output"
STATUSES = {0: None, 10: YES, 20: NO}  # with which a program may end


class Answer(NamedTuple):
    """JSON-ready. `cause` tells one crash from another, so that shrinking stays with the same bug."""

    kind: str
    lanes: list[list[str]] | None = None
    core: list[Any] | None = None
    cause: str = ""
    detail: str = ""


def call(function: Callable[[Instance], Any], data: dict[str, Any]) -> Answer:
    """The function gets an instance of its own, which it may damage as it likes."""
    instance = Instance.from_dict(data)
    try:
        return returned(function(instance))
    except MethodDoesNotFit:
        return Answer(SKIP)
    except (Exception, SystemExit) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
        lines = [f"{os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name}" for frame in frames[-8:]]
        summary = traceback.format_exception_only(error)[0].strip()[:500]
        return Answer(CRASH, cause=f"it raised {type(error).__name__}", detail="\n".join([*lines, summary]))


def returned(value: Any) -> Answer:
    if isinstance(value, Result):
        if value.answer == "unknown":
            return Answer(SKIP)
        if value.answer not in (YES, NO):
            return Answer(BAD_OUTPUT, cause="its result is not for the instance's target", detail=show(value))
        value = value.certificate["plan"]["lanes"] if value.answer == YES else None
    if isinstance(value, Plan):
        value = value.lanes
    if isinstance(value, NoPlan):
        return Answer(NO, core=None if value.core is None else list(value.core))
    if getattr(value, "shape", None) == ():  # a numpy scalar
        value = value.item()
    if value is None or isinstance(value, bool):
        return Answer(YES if value else NO)
    value = getattr(value, "edges", value)  # a networkx graph
    if isinstance(value, str | bytes | dict) or not isinstance(value, Iterable):
        return Answer(BAD_OUTPUT, cause="it returned no bool, lanes or None", detail=show(value))
    try:
        lanes = each("lanes", list(value), pair)
    except Rejected as error:
        return Answer(BAD_OUTPUT, cause="its lanes are not pairs of facilities", detail=str(error))
    return Answer(YES, [list(lane) for lane in sorted(set(lanes))])


def exited(status: int, output: str) -> Answer:
    """SAT solvers say yes with status 10, and no with 20. What such a program prints may add a plan."""
    said, meant = printed(output), STATUSES.get(status)
    if meant is None or said.kind == meant:
        return said
    if said.kind in (YES, NO):
        return Answer(BAD_OUTPUT, cause=f"it printed {said.kind} and ended with status {status}, which means {meant}")
    return Answer(meant)


def printed(output: str) -> Answer:
    """A program's answer is its whole output or, after any chatter, its last line."""
    last = output.strip().rpartition("\n")[2].strip()
    if last.lower() in (YES, NO, SKIP):
        return Answer(last.lower())
    for text in (output, last):
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            continue
        if isinstance(value, Mapping):  # a certificate, its plan, or what `solve --json` prints
            plan = value.get("plan", value)
            if value.get("answer") != NO and isinstance(plan, Mapping) and isinstance(plan.get("lanes"), list):
                return returned(plan["lanes"])
            if value.get("answer") in (YES, NO):
                return Answer(value["answer"])
        elif value is None or isinstance(value, bool | list):
            return returned(value)
    return Answer(BAD_OUTPUT, cause="it printed no yes, no or plan", detail=f"its last line was {show(last)}")
