"""After the solving: a plan that suits the user better at the same target, verified like any other."""

import time
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

from certsort.checker import Rejected
from certsort.checker.limits import OverLimit
from certsort.formats.lanes.ways import by_destination, plan_lanes, witnesses_of
from certsort.formats.provenance import volumes_of
from certsort.model.instance import Instance, Lane, real_commodities
from certsort.model.outcomes import EXTRA, TARGET, Plan, added, level_met, target_met
from certsort.model.plans import Changes, GivenPlan, no_plan
from certsort.preferences.choosing import Choosing
from certsort.proofs.audit import Audit
from certsort.proofs.certificates import assemble
from certsort.proofs.sorts import mean, weights_of
from certsort.proofs.witnesses import lean_plan_data
from certsort.solving.ledger import GRACE, Ledger, TimedMeter
from certsort.solving.result import Result

SHARE, SECONDS = 0.25, 10  # of a time limit that the solving must leave for the search, and the most that this is


class Wishes:
    """A preference, a starting plan, or both."""

    def __init__(self, instance: Instance, prefer: str | None, start: GivenPlan | None) -> None:
        self.instance, self.prefer = instance, prefer
        self.start = None if start is None else Audit(instance.with_target(None), start)
        self.weights = weights_of(instance, volumes_of(instance))
        self._choice: Choosing | None = None
        self._level = 0  # that its plans must meet

    def solving_deadline(self, deadline: float | None) -> float | None:
        return None if deadline is None else deadline - min(SECONDS, SHARE * max(0, deadline - time.monotonic()))

    def first_plan(self) -> Plan | None:
        """The starting plan bounds the least target, if its lanes serve every commodity."""
        if self.start is None or self.start.unserved:
            return None
        idle = () if self.start.misrouted else self.start.idle
        return Plan(self.start.allowed.difference(idle).union(self.instance.required), search="the starting plan")

    def search(self, ledger: Ledger, deadline: float | None) -> None:
        result, instance = ledger.result(), self.instance
        if result.lanes is None:
            return
        level = result.upper if ledger.bounds.target is None else ledger.bounds.target
        assert level is not None
        lanes, given = frozenset(result.lanes), self.first_plan()
        if given and (met := level_met(instance, given.lanes, result.minimize)) is not None and met <= level:
            lanes = given.lanes
        if result.minimize == EXTRA:  # the added sort points stay where they are
            used = Counter(tail for tail, _ in lanes)
            more = {name: used[name] for name in added(instance, lanes, instance.target)}
            instance = replace(instance, capacities={**instance.capacities, **more})
        else:
            instance = instance.with_target(level)
        self._level = level
        self._choice = Choosing(instance, lanes, self.prefer, self.start.allowed if self.start else None, self.weights)
        if self.prefer or not given or lanes != given.lanes:
            stop = deadline and deadline - min(ledger.seconds_to_verify, (deadline - time.monotonic()) / 2)
            self._choice.improve(stop)

    def result(self, ledger: Ledger, deadline: float | None) -> Result:
        """With the best plan that the search has found, if the checker verifies it in time."""
        result, choice = ledger.result(), self._choice
        if no_plan(result.certificate):
            return replace(result, notes=(*result.notes, *self._start_note()))
        notes = ["the search among the plans was cut short"] if choice is None or choice.hurried else []
        try:
            if choice is not None:
                certificate, verdict = self._verified(choice.lanes, result.certificate, deadline)
                if verdict.upper is None or verdict.upper > self._level:
                    raise Rejected(f"it does not meet {result.minimize} {self._level}")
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
        plan = lean_plan_data(self.instance, Plan(lanes), meters[0], kept)
        if len(kept) < len(real_commodities(self.instance)):
            plan = by_destination(self.instance, plan)
        return assemble(self.instance, plan, old.get("refutation"), meters[1], old.get("minimize", TARGET))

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
