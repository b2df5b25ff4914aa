"""What the explanation, the picture and the page all show: a verified certificate, with its proof shrunk."""

from collections import Counter
from functools import cached_property
from typing import Any

from certsort.checker import Verdict
from certsort.formats.lanes.ways import plan_lanes, witnesses_of
from certsort.model.errors import require_time_limit
from certsort.model.instance import Commodity, Instance, Path, as_instance, certificate_of, check
from certsort.report.explanation.counts import core_of
from certsort.report.explanation.reasons import Reason, reason_for
from certsort.report.explanation.small_cores import shrink
from certsort.report.phrases import claim, listing, natural, number

TIME_LIMIT = 10.0
GLOSS = (
    "A sort point fills bags for one later stop, where they are opened: that is a lane. "
    "A flow is the parcels with one source and destination."
)


class Findings:
    def __init__(self, instance: Instance | dict[str, Any], certificate: Any, time_limit: float) -> None:
        require_time_limit(time_limit)
        self.instance = as_instance(instance)
        self.certificate: dict[str, Any] = certificate_of(certificate)
        self.verdict = check(self.instance, self.certificate)
        self.claim = claim(self.instance, self.verdict)
        self.plan: dict[str, Any] | None = self.certificate.get("plan")
        self.lanes = sorted(set(plan_lanes(self.plan))) if self.plan else []
        self.used = Counter(tail for tail, _ in self.lanes)
        # Beside a YES, a bound far below the plan is a leftover of the search, and its bottleneck would mislead.
        loose = self.verdict.answer == "yes" and self.verdict.lower != self.verdict.upper
        refutation = None if loose else self.certificate.get("refutation")
        self.shrunk = shrink(self.instance, refutation, min(time_limit, 1e6)) if refutation else None

    @cached_property
    def reason(self) -> Reason:
        if self.shrunk is None:
            return Reason(_without_refutation(self.instance, self.used, self.verdict))
        return reason_for(self.instance, self.shrunk.clearest)

    @cached_property
    def bottleneck(self) -> frozenset[str]:
        return frozenset(self.reason.bottleneck)

    @cached_property
    def cited(self) -> frozenset[Commodity]:
        """The commodities that the reason speaks of."""
        return frozenset(core_of(self.instance, self.shrunk.clearest) if self.shrunk else ())

    @cached_property
    def facilities(self) -> list[str]:
        return sorted(self.instance.facilities, key=natural)

    @cached_property
    def witnesses(self) -> dict[Commodity, Path]:
        return witnesses_of(self.instance, self.plan) if self.plan else {}

    @property
    def plan_target(self) -> int | None:
        """The target that the plan is shown for. None without a plan."""
        return self.verdict.target if self.verdict.answer == "yes" else self.verdict.upper

    @property
    def question(self) -> str:
        if self.shrunk is None:
            return ""
        return "Why not?" if self.refuted is None else f"Why not {self.refuted:,}?"

    @property
    def refuted(self) -> int | None:
        """The target that the reason is about, if it is about one."""
        return self.shrunk.clearest["target"] if self.shrunk else None

    @property
    def remark(self) -> str:
        """How far the shrinking got."""
        if self.shrunk is None or (len(self.cited) == 1 and self.shrunk.minimal):
            return ""
        fewest = len(set(core_of(self.instance, self.shrunk.smallest)))
        if fewest < len(self.cited):
            opening = f"A longer proof needs only {fewest:,} of these flows"
            ending = "none of those can be left out" if self.shrunk.minimal else "fewer still may do"
            return f"{opening}; {ending}."
        if self.shrunk.minimal:
            return "None of these flows can be left out of the argument: the others alone could be served."
        return "Fewer flows may show the same: shrinking stopped before that was settled."

    def sort_points(self, facility: str) -> int | None:
        """The limit to show: the one that the plan meets or, without a plan, the one that is in question."""
        _, lower, upper, target = self.verdict
        if upper is not None:
            target = self.plan_target
        elif target is None and lower:
            target = lower - 1
        return self.instance.sort_points(facility, target)

    def usage(self, facility: str) -> str:
        """Such as 2/3; without a plan, the limit alone."""
        most = self.sort_points(facility)
        limit = "∞" if most is None else f"{most:,}"
        return f"{self.used[facility]:,}/{limit}" if self.plan else limit


def _without_refutation(instance: Instance, used: Counter[str], verdict: Verdict) -> str:
    if verdict.upper is None:
        return "There is nothing to explain. Solve again with more time."
    if verdict.upper == 0:
        return "No facility needs a sort point beyond those that the capacities give."
    busiest = [name for name, count in used.items() if count == verdict.upper and name not in instance.capacities]
    return (
        f"The plan has {number(used.total(), 'lane')}, and uses {number(verdict.upper, 'sort point')} at "
        f"{listing(sorted(busiest, key=natural))}. The certificate does not say whether fewer would do; "
        f"solve {'with more time' if verdict.target is None else 'without a target'} to find out."
    )
