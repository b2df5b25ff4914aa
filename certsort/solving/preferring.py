"""After the solving: a plan that suits the user better at the same target, verified like any other."""

import pickle
import queue
import time
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from types import TracebackType
from typing import Any, Self

from certsort.checker import Rejected
from certsort.checker.limits import OverLimit
from certsort.checker.network import Network
from certsort.formats.graphs.networkx_graphs import no_plan
from certsort.formats.lanes.ways import by_destination, plan_lanes, witnesses_of
from certsort.formats.provenance import volumes_of
from certsort.model.instance import Instance, Lane, real_commodities
from certsort.model.outcomes import Plan, target_met
from certsort.model.plans import Changes, GivenPlan
from certsort.preferences.annealing import KERNEL
from certsort.preferences.choosing import Choice
from certsort.proofs.audit import Audit
from certsort.proofs.certificates import assemble
from certsort.proofs.sorts import mean, weights_of
from certsort.proofs.witnesses import Unmetered, lean_plan_data
from certsort.solving import workers
from certsort.solving.ledger import GRACE, Ledger, TimedMeter
from certsort.solving.result import Result

SMALL = 25  # commodities, up to which the search may be over before its kernel could be compiled
PATIENCE = 1.5  # seconds after which it is compiled all the same
SHARE, SECONDS = 0.25, 10  # of a time limit that the solving must leave for the search, and the most that this is


class Wishes:
    """A preference, a starting plan, or both. While it is entered, a worker compiles the search's kernel if need be."""

    def __init__(self, instance: Instance, prefer: str | None, start: GivenPlan | None) -> None:
        self.instance, self.prefer = instance, prefer
        self.start = None if start is None else Audit(instance.with_target(None), start)
        self.weights = weights_of(instance, volumes_of(instance))
        self._inbox: queue.SimpleQueue[workers.Message] = queue.SimpleQueue()
        self._compiler: workers.Worker | None = None
        self._ready = False
        self._choice: Choice | None = None

    def __enter__(self) -> Self:
        self._ready = KERNEL.is_compiled()
        if not self._ready and len(self.instance.commodities) > SMALL:
            self._start_compiler()
        return self

    def _start_compiler(self) -> None:
        self._compiler = workers.acquire(self._inbox)
        self._compiler.send("call", pickle.dumps((_compile, ())))

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._compiler:
            self._compiler.kill()

    def solving_deadline(self, deadline: float | None) -> float | None:
        return None if deadline is None else deadline - min(SECONDS, SHARE * max(0, deadline - time.monotonic()))

    def first_plan(self) -> Plan | None:
        """The starting plan bounds the least target, if its lanes serve every commodity."""
        if self.start is None or self.start.unserved:
            return None
        return Plan(self.start.allowed - set(self.start.idle) if not self.start.misrouted else self.start.allowed)

    def search(self, ledger: Ledger, deadline: float | None) -> None:
        result = ledger.result()
        if no_plan(result.certificate):
            return
        target = result.upper if result.target is None else result.target
        assert target is not None
        stop = None if deadline is None else deadline - min(ledger.seconds_to_verify, (deadline - time.monotonic()) / 2)
        network = Network(self.instance, Unmetered() if stop is None else TimedMeter(stop, metered=False))
        lanes, start = frozenset(plan_lanes(result.certificate["plan"])), self.start.allowed if self.start else None
        self._choice = choice = Choice(self.instance, network, target, lanes, self.prefer, start, self.weights)
        if (
            (given := self.first_plan())
            and (met := target_met(self.instance, given.lanes)) is not None
            and met <= target
        ):
            choice.lanes = given.lanes
            if self.prefer is None:
                return
        choice.hurried = True
        began = time.monotonic()
        with suppress(TimeoutError):
            choice.improve(lambda: self._is_ready(began, waiting=deadline is None), stop)

    def _is_ready(self, began: float, *, waiting: bool) -> bool:
        """With no time limit, waiting for the compiler is quicker than working without it."""
        if not (self._ready or self._compiler) and time.monotonic() > began + PATIENCE:
            self._start_compiler()
        if self._compiler and not self._ready and workers.receive(self._inbox, None if waiting else 0):
            self._ready = waiting or KERNEL.is_compiled()  # with no folder to keep it in, it is compiled again here
        return self._ready

    def result(self, ledger: Ledger, deadline: float | None) -> Result:
        """With the best plan that the search has found, if the checker verifies it in time."""
        result, choice = ledger.result(), self._choice
        if no_plan(result.certificate):
            return replace(result, notes=(*result.notes, *self._start_note()))
        notes = ["the search among the plans was cut short"] if choice is None or choice.hurried else []
        try:
            if choice is not None:
                certificate, verdict = self._verified(choice.lanes, result.certificate, deadline)
                if verdict.upper is None or verdict.upper > choice.target:
                    raise Rejected(f"it does not meet target {choice.target}")
                result = replace(result, **verdict._asdict(), certificate=certificate)
        except (TimeoutError, OverLimit) as error:
            notes = [
                f"the preferred plan could not be verified, so this is the solver's own: {str(error) or 'no time'}"
            ]
        except Rejected as error:
            ledger.disagree(f"the checker rejected the preferred plan: {error}")
        changes = self._changes(result.certificate["plan"])
        return replace(result, notes=(*result.notes, *notes), changes=changes)

    def _start_note(self) -> list[str]:
        """Where there is no plan to change it to."""
        if self.start is None:
            return []
        if not self.start.valid:
            return [f"the starting plan is not valid: {self.start.faults}"]
        return [f"the starting plan meets target {target_met(self.instance, self.start.plan.lanes):,}"]

    def _verified(
        self, lanes: frozenset[Lane], old: dict[str, Any], deadline: float | None
    ) -> tuple[dict[str, Any], Any]:
        meters = [None if deadline is None else TimedMeter(deadline + GRACE, metered) for metered in (False, True)]
        # Parcels keep the ways that are still open, so that a table of rules is not rewritten for nothing.
        ways = self.start.ways if self.start and self.start.plan.rules and self.prefer is None else {}
        kept = {commodity: way for commodity, way in ways.items() if lanes.issuperset(pairwise(way[0]))}
        plan = lean_plan_data(self.instance, lanes, meters[0], kept)
        if len(kept) < len(real_commodities(self.instance)):
            plan = by_destination(self.instance, plan)
        return assemble(self.instance, plan, old.get("refutation"), meters[1])

    def _changes(self, plan: dict[str, Any]) -> Changes | None:
        if (start := self.start) is None:
            return None
        before, lanes = start.plan.lanes, frozenset(plan_lanes(plan))
        return Changes(
            open=tuple(sorted(lanes - before)),
            close=tuple(sorted(before - lanes)),
            start_target=target_met(self.instance, before) if start.valid else None,
            start_sorts=mean(start.witnesses, self.weights) if start.valid else None,
            faults=start.faults,
            moved=start.moves(witnesses_of(self.instance, plan)),
        )


def _compile() -> None:
    KERNEL.load()
