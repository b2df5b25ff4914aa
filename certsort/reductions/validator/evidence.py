"""The search for evidence on both sides of a reduction. It runs in a worker, and nothing that it finds is believed."""

import gc
import time
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from certsort.checker.limits import OverLimit
from certsort.engines.methods import sat
from certsort.engines.progress import Bounds
from certsort.gadgets.lemmas import composition
from certsort.model.errors import SolverFailed
from certsort.model.instance import RSPP, SPP, Instance
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import lowest_version
from certsort.proofs.witnesses import plan_data
from certsort.reductions.deadlines import require_time
from certsort.reductions.paper import tree_proof
from certsort.reductions.reduction import SOURCE_PROBLEMS
from certsort.reductions.sources.problem import DECIDED, Posed
from certsort.solving import workers
from certsort.solving.api import solve

BRIEF_BULK, BRIEF_SLICES = 80_000, 10
PATIENT_BULK, PATIENT_SLICES = 20_000, 50
Z3_BULK, Z3_SECONDS = 10_000, 2.0


class Question(NamedTuple):
    """A worker needs none of the user's code."""

    posed: Posed
    instance: Instance
    gadget_names: list[str] | None
    has_forward: bool
    time_limit: float | None
    z3: bool


def gather(question: Question) -> dict[str, Any]:
    """The source's evidence; a certificate for the instance, or None; and Z3's answer, with its plan, or None."""
    start, instance = time.monotonic(), question.instance
    deadline = None if question.time_limit is None else start + question.time_limit
    takes, data = question.posed
    source = {"answer": data} if takes == DECIDED else SOURCE_PROBLEMS[takes].decide(data, deadline)
    notes: list[str] = []
    certificate = None
    try:
        certificate = _certificate(question, source["answer"], deadline, notes)
    except TimeoutError:
        notes.append("the time limit was reached")
    z3 = None
    if question.z3 and bulk(instance) <= Z3_BULK:
        with suppress(TimeoutError, SolverFailed):
            z3 = workers.call(ask_z3, instance, time_limit=Z3_SECONDS + 0.5)
    seconds = time.monotonic() - start
    return {"source": source, "certificate": certificate, "z3": z3, "notes": notes, "seconds": seconds}


def bulk(instance: Instance) -> int:
    """A rough measure of the size of a formula for the instance."""
    if instance.problem == SPP:
        return sum(len(commodity.route) ** 2 for commodity in instance.commodities)
    if instance.problem == RSPP:
        return len(instance.commodities) * len(instance.facilities) ** 2 // 100
    return len(instance.commodities) * (1 + (instance.path_length or 0) ** 2 // 2)


def ask_z3(instance: Instance) -> dict[str, Any]:
    from certsort.engines.methods import smt

    found = smt.decide(instance)
    return _written(instance, found) if isinstance(found, Plan) else {"answer": "no"}


def _certificate(question: Question, source: str, deadline: float | None, notes: list[str]) -> dict[str, Any] | None:
    instance = question.instance
    # Where the map forward has a plan to show, a search is the only chance to try the map back on another.
    last = source == "yes" and question.has_forward
    gc.disable()  # millions of lists and no cycle
    try:
        found = _by_gadgets(instance, question.gadget_names, deadline)
        if found is None and source == "no" and question.posed.takes == "3partition":
            found = tree_proof.refute(instance, question.posed.data, deadline)
    except OverLimit as error:
        found = None
        notes.append(f"the proof that follows the construction was given up: {error}")
    finally:
        gc.enable()
    if found is None and bulk(instance) <= BRIEF_BULK:
        slices = PATIENT_SLICES if last and bulk(instance) <= PATIENT_BULK else BRIEF_SLICES
        if last and deadline is not None:  # the answer does not depend on it
            with suppress(TimeoutError):
                found = _brief_search(instance, slices, 0.9 * time.monotonic() + 0.1 * deadline)
        else:
            found = _brief_search(instance, slices, deadline)
    if found is not None:
        return _written(instance, found)
    if last:
        return None
    result = solve(instance, time_limit=None if deadline is None else max(0.0, deadline - time.monotonic()))
    if result.answer == "unknown":
        notes += result.notes
        return None
    return result.certificate


def _by_gadgets(instance: Instance, names: list[str] | None, deadline: float | None) -> Plan | Refutation | None:
    for event in composition.search(instance, Bounds(instance.target), names=names):
        require_time(deadline)
        if isinstance(event, Plan | Refutation):
            return event
    return None


def _brief_search(instance: Instance, slices: int, deadline: float | None) -> Plan | Refutation | None:
    """A fixed effort of CaDiCaL, which settles most small instances without another process."""
    with suppress(OverLimit):
        for event in islice(sat.search(instance, Bounds(instance.target)), slices):
            if isinstance(event, Plan | Refutation):
                return event
            require_time(deadline)
    return None


def _written(instance: Instance, found: Plan | Refutation) -> dict[str, Any]:
    version = lowest_version(None if isinstance(found, Plan) else found.data)
    start = {"version": version, "problem": instance.problem, "target": instance.target}
    if isinstance(found, Plan):
        return start | {"answer": "yes", "plan": plan_data(instance, found.lanes)}
    return start | {"answer": "no", "refutation": found.data}
