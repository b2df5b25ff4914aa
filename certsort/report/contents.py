"""What the explanation, the picture and the page all show: a verified certificate, with its proof shrunk."""

import time
from collections import Counter
from functools import cached_property
from typing import Any

from certsort.checker import Verdict
from certsort.formats.lanes.ways import by_destination, plan_lanes, witnesses_of
from certsort.model.errors import require_time_limit
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Path, as_instance, certificate_of, check
from certsort.model.outcomes import added
from certsort.report.explanation.counts import core_of
from certsort.report.explanation.gains import Gain, gains_of
from certsort.report.explanation.reasons import Reason, reason_for
from certsort.report.explanation.small_cores import shrink
from certsort.report.phrases import (
    all_have_capacities,
    claim,
    facilities,
    fixed_lanes,
    listing,
    natural,
    number,
    visible,
)

TIME_LIMIT = 10.0
GLOSS = (
    "A sort point fills bags for one later stop, where they are opened: that is a lane. "
    "A flow is the parcels with one source and destination."
)
NOTHING = (
    "No facility needs a sort point beyond those that it has.",
    "There is nothing to explain. Solve again with more time.",
)


class Findings:
    def __init__(self, instance: Instance | dict[str, Any], certificate: Any, time_limit: float) -> None:
        require_time_limit(time_limit)
        self.instance = as_instance(instance)
        self.certificate: dict[str, Any] = certificate_of(certificate)
        self.verdict = check(self.instance, self.certificate)
        self.claim = claim(self.instance, self.verdict)
        self.title = f"Verified: {self.claim}"
        self.plan: dict[str, Any] | None = self.certificate.get("plan")
        self.lanes = sorted(set(plan_lanes(self.plan))) if self.plan else []
        self.used = Counter(tail for tail, _ in self.lanes)
        # Beside a YES, a bound far below the plan is a leftover of the search, and its bottleneck would mislead.
        loose = self.verdict.answer == "yes" and self.verdict.lower != self.verdict.upper
        refutation = None if loose else self.certificate.get("refutation")
        self.extra = self.verdict.minimize == "extra"
        self.added = added(self.instance, self.lanes, self.verdict.target) if self.extra else {}
        seconds, start = min(time_limit, 1e6), time.monotonic()
        self.shrunk = shrink(self.instance, refutation, seconds / (2 if self.added else 1)) if refutation else None
        self._seconds_left = seconds - (time.monotonic() - start)

    @property
    def size(self) -> str:
        instance = self.instance
        routes = f"on routes of at most {number(instance.path_length or 0, 'edge')}"
        routes = {SPP: "on given routes", RSPP: "on any route"}.get(instance.problem, routes)
        if fixed := fixed_lanes(instance):
            routes += f", with {fixed}"
        flows = number(len(set(instance.commodities)), "flow")
        return f"{flows} among {facilities(len(self.facilities))}, {routes} ({instance.problem.upper()})"

    @cached_property
    def gains(self) -> dict[str, Gain]:
        asked = self.instance.with_target(self.verdict.target)
        return gains_of(asked, self.added, time.monotonic() + self._seconds_left)

    @property
    def additions(self) -> list[tuple[str, ...]]:
        """A table of every facility that gains, from its headings to its total."""

        def figures(added: int, lower: int, upper: int) -> tuple[str, str]:
            return f"{added:,}", f"{lower:,}" + f" to {upper:,}" * (lower < upper)

        rows = [(visible(name), f"{self.sort_points(name):,}", *figures(*gain)) for name, gain in self.gains.items()]
        extra, least = sum(self.added.values()), sum(gain.lower for gain in self.gains.values())
        total = "whole network", "", *figures(extra, max(least, self.verdict.lower), extra)
        return [("facility", "has", "to add", "must gain"), *rows, total] if rows else []

    @property
    def freedom(self) -> str:
        """What the column "must gain" means."""
        gains, extra = self.gains.values(), self.verdict.upper
        if all(gain.lower == gain.added for gain in gains):
            return f"There is no other place for any of the {extra:,}." if gains else ""
        unsettled = any(gain.lower < gain.upper for gain in gains)
        return (
            f'Every plan that adds at most {extra:,} gives each facility at least what it "must gain". '
            + "The rest could go elsewhere, though not just anywhere." * (not unsettled)
            + "A range was not settled in the time; a longer --time-limit may settle it." * unsettled
        )

    @property
    def advice(self) -> str:
        """That one reason need not be the only one."""
        if self.shrunk is None or (self.extra and self.verdict.answer != "infeasible"):
            return ""
        if self.extra or not self.reason.curable:
            return "This is one reason, and there may be others."
        target = "" if self.refuted is None else f"--target {self.refuted} "
        return (
            "This is one reason, and there may be others. To find every bottleneck, and the fewest sort points to add, "
            f"solve with {target}--minimize extra."
        )

    @cached_property
    def reason(self) -> Reason:
        if self.shrunk is None and self.extra:
            return Reason(
                "The certificate does not say whether fewer would do." if self.added else NOTHING[not self.plan]
            )
        if self.shrunk is None:
            return Reason(_without_refutation(self.instance, self.used, self.verdict))
        return reason_for(self.instance, self.shrunk.clearest)

    @cached_property
    def bottleneck(self) -> frozenset[str]:
        """The facilities to mark."""
        return frozenset(self.added or self.reason.bottleneck)

    @cached_property
    def cited(self) -> frozenset[Commodity]:
        """The commodities that the reason speaks of."""
        return frozenset(core_of(self.instance, self.shrunk.clearest) if self.shrunk else ())

    @cached_property
    def facilities(self) -> list[str]:
        return sorted(self.instance.facilities, key=natural)

    @cached_property
    def ruled(self) -> dict[str, Any]:
        """The plan, with the ways that its table of sort rules gives."""
        return by_destination(self.instance, self.plan) if self.plan else {}

    @cached_property
    def witnesses(self) -> dict[Commodity, Path]:
        return witnesses_of(self.instance, self.ruled) if self.plan else {}

    @property
    def question(self) -> str:
        if self.shrunk is None:
            return ""
        if self.extra and self.verdict.lower:
            return f"Why not {self.verdict.lower - 1:,} more?" if self.verdict.lower > 1 else "Why not without?"
        return "Why not?" if self.refuted is None else f"Why not {self.refuted:,}?"

    @property
    def refuted(self) -> int | None:
        """The target that the reason is about, if it is about one."""
        has_target = self.shrunk and not self.extra and not all_have_capacities(self.instance)
        return self.shrunk.clearest["target"] if self.shrunk and has_target else None

    @property
    def remark(self) -> str:
        """How far the shrinking got."""
        if (
            self.shrunk is None
            or (len(self.cited) <= 1 and self.shrunk.minimal)
            or self.shrunk.clearest.get("extra", 0) != 0
        ):
            return ""
        fewest = len(set(core_of(self.instance, self.shrunk.smallest)))
        if fewest < len(self.cited):
            opening = f"A longer proof needs only {fewest:,} of these flows"
            ending = "none of those can be left out" if self.shrunk.minimal else "fewer still may do"
            return f"{opening}; {ending}."
        if self.shrunk.minimal:
            return "None of these flows can be left out of this argument."
        return "Fewer flows may show the same: shrinking stopped before that was settled."

    def sort_points(self, facility: str) -> int | None:
        """The limit to show: the one that the plan meets or, without a plan, the one that is in question."""
        answer, lower, upper, target = self.verdict
        if self.extra or answer == "yes":
            pass
        elif upper is not None:
            target = upper
        elif target is None and lower:
            target = lower - 1
        return self.instance.sort_points(facility, target)

    def usage(self, facility: str) -> str:
        """Such as 2/3; without a plan, the limit alone."""
        most = self.sort_points(facility)
        limit = "∞" if most is None else f"{most:,}"
        return f"{self.used[facility]:,}/{limit}" if self.plan else limit


class Unsolved(Findings):
    """An instance alone, of which nothing is claimed."""

    def __init__(self, instance: Instance | dict[str, Any]) -> None:
        instance = as_instance(instance)
        nothing = {"version": 1, "problem": instance.problem, "target": instance.target, "answer": "unknown"}
        super().__init__(instance, nothing, 0)
        self.title, self.reason = f"{self.size}.", Reason("")

    def usage(self, facility: str) -> str:
        asked = self.instance.target is not None or facility in self.instance.capacities
        return super().usage(facility) if asked else ""


def findings_of(instance: Instance | dict[str, Any], certificate: Any, time_limit: float) -> Findings:
    return Unsolved(instance) if certificate is None else Findings(instance, certificate, time_limit)


def _without_refutation(instance: Instance, used: Counter[str], verdict: Verdict) -> str:
    if not verdict.upper:
        return NOTHING[verdict.upper is None]
    busiest = [name for name, count in used.items() if count == verdict.upper and name not in instance.capacities]
    return (
        f"The plan has {number(used.total(), 'lane')}, and uses {number(verdict.upper, 'sort point')} at "
        f"{listing(sorted(busiest, key=natural))}. The certificate does not say whether fewer would do; "
        f"solve {'with more time' if verdict.target is None else 'without a target'} to find out."
    )
