"""What a method under test said, in one form, whether it returned, printed, raised or fell silent."""

import json
import math
import os
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import each, pair, show
from certsort.fuzz.claims import EQUIVALENT, EXACT, Claim
from certsort.fuzz.instances.generators import batch
from certsort.model.errors import MethodDoesNotFit
from certsort.model.instance import Instance
from certsort.model.outcomes import NoPlan, Plan
from certsort.solving.result import Result

YES, NO, SKIP, CRASH, HANG, BAD_OUTPUT = "yes", "no", "skip", "crash", "hang", "bad-output"
STATUSES = {0: None, 10: YES, 20: NO}  # with which a program may end
NUMBER, INSTANCES = "number", "instances"
_FUZZER = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Answer(NamedTuple):
    """JSON-ready. `cause` tells one crash from another, so that shrinking stays with the same bug."""

    kind: str
    lanes: list[list[str]] | None = None
    core: list[Any] | None = None
    cause: str = ""
    detail: str = ""
    number: float | None = None  # of the kind NUMBER, where None says that no number is enough
    instances: list[Any] | None = None  # a rule's one result, or a generator's several


def call(function: Any, data: Any, claim: Claim) -> Answer:
    """The function gets an instance of its own, which it may damage as it likes. A generator gets a seed."""
    instance = Instance.from_dict(data) if isinstance(data, dict) else None
    try:
        if instance is None:
            return Answer(INSTANCES, instances=batch(function, data))
        return meant(function(instance), claim)
    except (Exception, SystemExit) as error:
        if isinstance(error, MethodDoesNotFit) and instance is not None:
            return Answer(SKIP)
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _FUZZER not in frame.filename]
        lines = [f"{os.path.basename(frame.filename)}, line {frame.lineno}, in {frame.name}" for frame in frames[-8:]]
        summary = traceback.format_exception_only(error)[0].strip()[:500]
        return Answer(CRASH, cause=f"it raised {type(error).__name__}", detail="\n".join([*lines, summary]))


def meant(value: Any, claim: Claim) -> Answer:
    """What a value says, coming from a method with this claim."""
    if getattr(value, "shape", None) == ():  # a numpy scalar
        value = value.item()
    if claim.numeric:
        return _number(value, claim)
    if claim.name != EQUIVALENT or isinstance(value, bool):  # a rule may settle an instance outright
        return returned(value)
    if not isinstance(value, Instance | dict):
        return Answer(BAD_OUTPUT, cause="it returned no instance", detail=show(value))
    try:
        other = Instance.from_dict(value.to_dict() if isinstance(value, Instance) else value)
    except BadInput as error:
        return Answer(BAD_OUTPUT, cause="its instance is not valid", detail=str(error))
    if other.target is None:
        return Answer(BAD_OUTPUT, cause="its instance has no target")
    return Answer(INSTANCES, instances=[other.to_dict()])


def _number(value: Any, claim: Claim) -> Answer:
    if isinstance(value, Result):
        if value.answer == "unknown":
            return Answer(SKIP)
        if value.answer in (YES, NO) or (getattr(value, "minimize", None) == "extra") != (claim.quantity == "extra"):
            return Answer(BAD_OUTPUT, cause=f"its result is not for the least {claim.quantity}", detail=show(value))
        value = value.upper
    if value is None or (isinstance(value, float) and value == math.inf):
        return Answer(NUMBER)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        if value == value and abs(value) < 10**15:  # type: ignore[operator]
            return Answer(NUMBER, number=int(whole) if (whole := float(value)).is_integer() else whole)
    elif isinstance(value, Iterable | Plan) and not isinstance(value, str | bytes | dict):
        return returned(value)
    return Answer(BAD_OUTPUT, cause="it returned no number, lanes or None", detail=show(value))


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


def exited(status: int, output: str, claim: Claim) -> Answer:
    """SAT solvers say yes with status 10, and no with 20. What such a program prints may add a plan."""
    if claim.name != EXACT:
        return _printed_value(output, claim)
    said, signalled = printed(output), STATUSES.get(status)
    if signalled is None or said.kind == signalled:
        return said
    if said.kind in (YES, NO):
        cause = f"it printed {said.kind} and ended with status {status}, which means {signalled}"
        return Answer(BAD_OUTPUT, cause=cause)
    return Answer(signalled)


def _last_line(output: str) -> str:
    return output.strip().rpartition("\n")[2].strip()


def _values(output: str) -> Iterator[Any]:
    """A program's answer is its whole output or, after any chatter, its last line."""
    for text in (output, _last_line(output)):
        with suppress(ValueError, RecursionError):
            yield json.loads(text)


def _printed_value(output: str, claim: Claim) -> Answer:
    words = {"infeasible": None, "none": None, "inf": None} if claim.numeric else {YES: True, NO: False}
    if (last := _last_line(output)).lower() == SKIP:
        return Answer(SKIP)
    for value in [words[last.lower()]] if last.lower() in words else _values(output):
        if claim.numeric and isinstance(value, Mapping):  # a certificate, its plan, or what `solve --json` prints
            if isinstance(plan := value.get("plan", value), Mapping) and isinstance(plan.get("lanes"), list):
                value = plan["lanes"]
            elif value.get("answer") in ("optimal", "infeasible"):
                value = value.get("upper")
        return meant(value, claim)
    what = "number or plan" if claim.numeric else "instance"
    return Answer(BAD_OUTPUT, cause=f"it printed no {what}", detail=f"its last line was {show(last)}")


def printed(output: str) -> Answer:
    if (last := _last_line(output)).lower() in (YES, NO, SKIP):
        return Answer(last.lower())
    for value in _values(output):
        if isinstance(value, Mapping):  # a certificate, its plan, or what `solve --json` prints
            plan = value.get("plan", value)
            if value.get("answer") != NO and isinstance(plan, Mapping) and isinstance(plan.get("lanes"), list):
                return returned(plan["lanes"])
            if value.get("answer") in (YES, NO):
                return Answer(value["answer"])
        elif value is None or isinstance(value, bool | list):
            return returned(value)
    return Answer(BAD_OUTPUT, cause="it printed no yes, no or plan", detail=f"its last line was {show(last)}")
