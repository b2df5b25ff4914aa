"""`solve` and `decide`."""

import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput, Verdict
from certsort.formats.graphs.networkx_graphs import no_plan
from certsort.formats.provenance import volumes_of
from certsort.model.errors import require_time_limit
from certsort.model.instance import Instance, as_instance
from certsort.model.outcomes import Plan
from certsort.model.plans import PREFERENCES, GivenPlan
from certsort.proofs.sorts import plan_mean, weights_of
from certsort.solving.ledger import Ledger
from certsort.solving.methods import outcome, require_fit, search
from certsort.solving.race import Search, race
from certsort.solving.result import Result
from certsort.solving.schedule import run_auto


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best bounds that were verified by then."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def solve(
    instance: Instance | dict[str, Any],
    method: str = "auto",
    time_limit: float | None = None,
    *,
    progress: Callable[[Verdict], None] | None = None,
    prefer: str | None = None,
    start: Any = None,
) -> Result:
    """Answer the instance's question: its target, or the least target if it has none.

    The checker has verified the result. After `time_limit` seconds the answer is "unknown", with a certificate of the
    bounds reached. `progress` is called whenever better bounds have been verified.

    Among the plans for the target, `prefer` looks for one with "few-sorts" or "few-lanes". With `start`, a plan in any
    form that `certify` takes but a solver's model, it changes few lanes, and the result's `changes` lists them.
    The lanes that its column `locked` marks stay as they are, and the certificate is for the instance with those fixed.
    """
    if time_limit is not None:
        require_time_limit(time_limit)
    deadline = None if time_limit is None else time.monotonic() + time_limit
    instance = as_instance(instance)
    if start is not None:
        instance, start = _with_start(instance, start)
    require_fit(instance, method)
    if prefer is not None and prefer not in PREFERENCES:
        raise BadInput(f"there is no preference {prefer!r}; the preferences are {', '.join(PREFERENCES)}")
    ledger = Ledger(instance, method, progress)
    if prefer is None and start is None:
        _run(ledger, deadline)
        return _with_sorts(instance, ledger.result())

    from certsort.solving.preferring import Wishes

    wishes = Wishes(instance, prefer, start)
    try:
        with wishes:
            ledger.record(wishes.first_plan())
            _run(ledger, wishes.solving_deadline(deadline))
            wishes.search(ledger, deadline)
        return _with_sorts(instance, wishes.result(ledger, deadline))
    except KeyboardInterrupt:
        result = ledger.result()
        with suppress(KeyboardInterrupt):
            result = wishes.result(ledger, time.monotonic() + ledger.seconds_to_verify)
        raise Interrupted(_with_sorts(instance, result)) from None


def _with_start(instance: Instance, start: Any) -> tuple[Instance, GivenPlan]:
    """The starting plan as it was read, and the instance with that plan's locked lanes fixed."""
    from certsort.formats.instances import InputWarning
    from certsort.formats.lanes.fixed import with_locks
    from certsort.formats.lanes.given import given_plan

    notes: list[str] = []
    given = given_plan(instance, start, notes.append)
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    return with_locks(instance, given), given


def _run(ledger: Ledger, deadline: float | None) -> None:
    try:
        if ledger.bounds.settled:  # by a starting plan
            pass
        elif ledger.method == "auto":
            run_auto(ledger, deadline)
        else:
            race(ledger, [Search(search, (ledger.method,))], deadline)
        ledger.verify(deadline)
    except KeyboardInterrupt:
        with suppress(KeyboardInterrupt):
            ledger.verify(time.monotonic())  # the last findings, if that is quick
        ledger.note("interrupted")
        raise Interrupted(_with_sorts(ledger.instance, ledger.result())) from None


def _with_sorts(instance: Instance, result: Result) -> Result:
    if no_plan(result.certificate):
        return result
    weights = weights_of(instance, volumes_of(instance))
    return replace(result, sorts=plan_mean(instance, result.certificate["plan"], weights))


def decide(instance: Instance | dict[str, Any], method: str = "auto") -> bool:
    """The method's own verdict on the instance's target. It is not checked: use `solve` for an answer to rely on."""
    return isinstance(outcome(as_instance(instance), method), Plan)
