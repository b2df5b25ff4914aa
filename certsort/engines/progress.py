"""What a search has reached so far. Searches read it to choose their next target; nothing in it is verified."""

import os
from dataclasses import dataclass

from certsort.model.instance import Instance
from certsort.model.outcomes import TARGET, Plan, Refutation, level_met


class Remark(str):
    """A note that stands whatever the answer. Any other note says why the answer is unknown."""


# What a search yields. A string is a note for the user, and None is a pause in which another search may run.
# Whoever runs a search records each event in the search's bounds, and does not resume it once they are settled.
Event = Plan | Refutation | str | None


def is_left_out(search: str) -> bool:
    """For measuring what each search is worth, CERTSORT_WITHOUT names some that `auto` must do without."""
    return search in os.environ.get("CERTSORT_WITHOUT", "").split(",")


def unproved(method: str, target: int) -> str:
    """The note for a method's NO, until the checker has verified a proof of it."""
    return f"unproved: {method} says that there is no plan for target {target}, but that is not verified"


@dataclass
class Bounds:
    """On the level: the target, or else the extra. `target` is the one to decide, or None to find the least level."""

    target: int | None
    lower: int = 0
    upper: int | None = None
    infeasible: bool = False
    minimize: str = TARGET

    @property
    def settled(self) -> bool:
        if self.infeasible:
            return True
        if self.target is None:
            return self.upper is not None and self.upper <= self.lower
        return self.lower > self.target or (self.upper is not None and self.upper <= self.target)

    @property
    def goal(self) -> int:
        """The level at which a plan would settle the question."""
        return self.lower if self.target is None else self.target

    def is_open(self, target: int | None) -> bool:
        """Would an answer for this level (None: no limit but the capacities) be news?"""
        if self.settled:
            return False
        if target is None:
            return self.upper is None
        return target >= self.lower and (self.upper is None or target < self.upper)

    def record(self, instance: Instance, event: Event) -> bool:
        """Take in an event, and say whether it moved a bound."""
        if isinstance(event, Plan):
            return self.merge(Bounds(self.target, upper=level_met(instance, event.lanes, self.minimize)))
        if isinstance(event, Refutation):
            lower = 0 if event.target is None else event.target + 1
            return self.merge(Bounds(self.target, lower, infeasible=event.target is None))
        return False

    def merge(self, other: "Bounds") -> bool:
        before = self.lower, self.upper, self.infeasible
        self.lower = max(self.lower, other.lower)
        self.infeasible |= other.infeasible
        if other.upper is not None and (self.upper is None or other.upper < self.upper):
            self.upper = other.upper
        return before != (self.lower, self.upper, self.infeasible)
