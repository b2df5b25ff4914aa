"""`solve` and `decide`."""

import gc
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from certsort.checker import BadInput, Verdict
from certsort.engines.compiled import SLOW, is_compiled
from certsort.engines.methods.auto import FEW
from certsort.engines.progress import Remark
from certsort.formats.provenance import volumes_of
from certsort.model.errors import require_time_limit
from certsort.model.instance import Instance, as_instance
from certsort.model.outcomes import EXTRA, OBJECTIVES, TARGET, Plan, added
from certsort.model.plans import PREFERENCES, GivenPlan, no_plan
from certsort.proofs.sorts import plan_mean, weights_of
from certsort.solving.ledger import Ledger
from certsort.solving.methods import outcome, require_fit, search
from certsort.solving.race import Job, race, run_auto
from certsort.solving.result import Result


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
    minimize: str = TARGET,
    log: Callable[[str], None] | None = None,
) -> Result:
    """Answer the instance's question: its target, or the least target if it has none.

    With `minimize="extra"` the question is the fewest sort points to add, beyond the capacities and the target.

    The checker has verified the result. After `time_limit` seconds the answer is "unknown", with a certificate of the
    bounds reached. `progress` is called whenever better bounds have been verified, and `log` with a line of text
    whenever a search moves a bound.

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
    if minimize not in OBJECTIVES:
        raise BadInput(f"{minimize!r} cannot be minimized; choose {' or '.join(OBJECTIVES)}")
    require_fit(instance, method, minimize)
    if prefer is not None and prefer not in PREFERENCES:
        raise BadInput(f"there is no preference {prefer!r}; the preferences are {', '.join(PREFERENCES)}")
    ledger = Ledger(instance, method, progress, minimize, log)
    if method == "auto" and len(instance.commodities) > FEW and not is_compiled():
        ledger.note(Remark(SLOW))
    if prefer is None and start is None:
        _run(ledger, deadline)
        return _with_figures(instance, ledger.result())

    from certsort.solving.preferring import Wishes

    wishes = Wishes(instance, prefer, start)
    try:
        ledger.record(wishes.first_plan())
        _run(ledger, wishes.solving_deadline(deadline))
        wishes.search(ledger, deadline)
        return _with_figures(instance, wishes.result(ledger, deadline))
    except KeyboardInterrupt:
        result = ledger.result()
        with suppress(KeyboardInterrupt):
            result = wishes.result(ledger, time.monotonic() + ledger.seconds_to_verify)
        raise Interrupted(_with_figures(instance, result)) from None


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
    # On a large instance, collections take a third of the time and free nothing.
    if is_paused := gc.isenabled() and len(ledger.instance.commodities) > FEW:
        gc.disable()
    try:
        if ledger.bounds.settled:  # by a starting plan
            pass
        elif ledger.method == "auto":
            run_auto(ledger, deadline)
        else:
            race(ledger, [Job(search, (ledger.method,))], deadline)
        ledger.verify(deadline)
    except KeyboardInterrupt:
        with suppress(KeyboardInterrupt):
            ledger.verify(time.monotonic())  # the last findings, if that is quick
        ledger.note("interrupted")
        raise Interrupted(_with_figures(ledger.instance, ledger.result())) from None
    finally:
        if is_paused:
            gc.enable()


def _with_figures(instance: Instance, result: Result) -> Result:
    if no_plan(result.certificate):
        return result
    weights = weights_of(instance, volumes_of(instance))
    more = added(instance, result.certificate["plan"]["lanes"], instance.target) if result.minimize == EXTRA else None
    return replace(result, sorts=plan_mean(instance, result.certificate["plan"], weights), added=more)


def decide(instance: Instance | dict[str, Any], method: str = "auto") -> bool:
    """The method's own verdict on the instance's target. It is not checked: use `solve` for an answer to rely on."""
    return isinstance(outcome(as_instance(instance), method), Plan)
