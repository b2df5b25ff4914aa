"""The best plan and refutation so far, and the last certificate of them that the checker verified."""

import os
import time
from collections.abc import Callable
from typing import Any, NoReturn

from certsort.checker import Rejected, Verdict
from certsort.checker.limits import Meter, OverLimit
from certsort.engines.progress import Bounds, Event, Remark
from certsort.formats.atomic import write_json
from certsort.model.errors import Disagreement
from certsort.model.instance import Instance
from certsort.model.outcomes import TARGET, Plan, Refutation
from certsort.proofs.certificates import assemble
from certsort.proofs.witnesses import lean_plan_data
from certsort.solving.result import Result

VERIFYING = 3e-5  # seconds a commodity, for a plan and a counting proof
LONG_ROUTE = 20  # stops, beyond which that time grows with the route
GRACE = 0.5  # seconds past the time limit in which the last findings may still be verified


class TimedMeter(Meter):
    """The checker's meter, which also stops it at a deadline."""

    def __init__(self, deadline: float, metered: bool = True) -> None:
        super().__init__()
        self.deadline, self.metered = deadline, metered

    def spend(self, steps: int, task: str) -> None:
        if time.monotonic() > self.deadline:
            raise TimeoutError
        if self.metered:
            super().spend(steps, task)


class Ledger:
    def __init__(
        self,
        instance: Instance,
        method: str,
        progress: Callable[[Verdict], None] | None,
        minimize: str = TARGET,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self.instance, self.method, self.progress, self.log = instance, method, progress, log
        self.bounds = Bounds(instance.target if minimize == TARGET else None, minimize=minimize)
        self.notes: dict[str, str] = {}
        self.verified = assemble(instance, None, None, None, minimize)
        longest = max((len(commodity.route) for commodity in instance.commodities[::100]), default=0)
        self.seconds_to_verify = self._guess = VERIFYING * len(instance.commodities) * max(1, longest / LONG_ROUTE)
        self._start = time.monotonic()
        self._due = self._start + 1 + 4 * VERIFYING * len(instance.commodities)
        self._plan: Plan | None = None
        self._refutation: Refutation | None = None

    @property
    def pending(self) -> bool:
        return self._plan is not None or self._refutation is not None

    def due(self) -> float | None:
        """When to verify what is pending: along the way, so that Ctrl-C keeps it, but seldom enough to cost little."""
        return self._due if self.pending else None

    def last_call(self, deadline: float | None) -> float | None:
        """When the searches must stop, for their findings to be verified by the deadline."""
        return None if deadline is None else deadline - min(self.seconds_to_verify, (deadline - self._start) / 4)

    def record(self, event: Event) -> bool:
        """Take in what a search found, and say whether it moved a bound."""
        if isinstance(event, str):
            self.note(event)
        if not self.bounds.record(self.instance, event):
            return False
        if isinstance(event, Plan):
            self._plan = event
        elif isinstance(event, Refutation):
            self._refutation = event
        if self.log and isinstance(event, Plan | Refutation):
            what = f"upper bound {self.bounds.upper}" if isinstance(event, Plan) else f"lower bound {self.bounds.lower}"
            self._log(f"{'no plan at all' if self.bounds.infeasible else what}, by {event.search or self.method}")
        upper = self.bounds.upper
        if upper is not None and (self.bounds.infeasible or upper < self.bounds.lower):
            self.disagree(f"one search found a plan for {self.bounds.minimize} {upper}, and another refuted it")
        return True

    def _log(self, text: str) -> None:
        if self.log:
            self.log(f"{time.monotonic() - self._start:7.3f} s  {text}")

    def note(self, text: str) -> None:
        """A note replaces an earlier one that has the same words before its colon."""
        self.notes[text.partition(":")[0]] = text

    def verify(self, deadline: float | None) -> None:
        """Have the checker verify what is pending: the plan even if the refutation then runs into a limit."""
        if not self.pending:
            return
        start = time.monotonic()
        plan, refutation = self._plan, self._refutation
        self._plan = self._refutation = None
        if plan and refutation and refutation.data["proof"]["rule"] != "counting":  # that proof may take long
            self._verify(plan, None, deadline)
            self._verify(None, refutation, deadline)
        elif not self._verify(plan, refutation, deadline) and plan and refutation:
            self._verify(plan, None, deadline)
        self.seconds_to_verify = max(time.monotonic() - start, self._guess)
        self._due = time.monotonic() + 0.25 + 4 * self.seconds_to_verify
        self._log(f"the checker has verified {self.verified[1].answer}, in {time.monotonic() - start:.3f} s")
        if self.progress:
            self.progress(self.verified[1])

    def _verify(self, plan: Plan | None, refutation: Refutation | None, deadline: float | None) -> bool:
        old: dict[str, Any] = self.verified[0]
        meters = [None if deadline is None else TimedMeter(deadline + GRACE, metered) for metered in (False, True)]
        try:
            data = lean_plan_data(self.instance, plan, meters[0]) if plan else old.get("plan")
            proof = refutation.data if refutation else old.get("refutation")
            self.verified = assemble(self.instance, data, proof, meters[1], self.bounds.minimize)
        except TimeoutError:
            self.note("a better bound was found, but there was no time left to verify it")
        except OverLimit as error:
            self.note(f"a better bound was found, but the checker stopped: {error}")
        except Rejected as error:
            self.disagree(f"the checker rejected the work of {self.method}: {error}")
        else:
            return True
        return False

    def disagree(self, what: str) -> NoReturn:
        import tempfile

        handle, path = tempfile.mkstemp(prefix="certsort-disagreement-", suffix=".json")
        os.close(handle)
        write_json(path, self.instance.to_dict())
        raise Disagreement(f"{what}. This is a bug in certsort; the instance is saved as {path}") from None

    def result(self) -> Result:
        certificate, verdict = self.verified
        notes = [str(text) for text in self.notes.values() if verdict.answer == "unknown" or isinstance(text, Remark)]
        return Result(**verdict._asdict(), method=self.method, certificate=certificate, notes=tuple(notes))
