"""Shrinking a refutation within a time limit. Solvers run in workers, and the checker verifies whatever they return.

A core is minimal when leaving out any one commodity lets the rest have a plan. Such a plan is found and verified for
each, so "minimal" is a proved claim too.
"""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from certsort.checker import Rejected
from certsort.checker.limits import Meter, OverLimit
from certsort.checker.network import Network
from certsort.checker.refutation import check_refutation
from certsort.formats.lanes.ways import plan_lanes
from certsort.model.errors import Disagreement, SolverFailed
from certsort.model.instance import SPP, Commodity, Instance, Lane, restricted
from certsort.proofs.certificates import certify
from certsort.report.explanation.counts import core_of, count_of, effort
from certsort.report.explanation.rotation import rotations
from certsort.solving.api import solve
from certsort.solving.workers import call

Data = dict[str, Any]


@dataclass(frozen=True)
class Shrunk:
    clearest: Data  # the refutation to explain
    smallest: Data  # the one with the fewest commodities; another only if the clearest is a count that needs more
    minimal: bool  # is the core of the smallest proved minimal?


def shrink(instance: Instance, refutation: Data, seconds: float) -> Shrunk:
    shrinker = _Shrinker(instance, refutation, time.monotonic() + seconds)
    minimal = False
    with suppress(TimeoutError, SolverFailed, OverLimit):  # what is verified by then stands
        shrinker.clearest = shrinker.smallest = counted = shrinker.recount(instance) or refutation
        if refutation.get("extra", 0) != 0:  # each flow that is left out would cost a search for the least extra
            return Shrunk(counted, counted, minimal=False)
        core = shrinker.delete()
        minimal = True
        if shrinker.smallest is not counted and (again := shrinker.recount(shrinker.part(core))):
            shrinker.offer(again)
    return Shrunk(shrinker.clearest, shrinker.smallest, minimal)


def part_of(instance: Instance, commodities: Iterable[Commodity]) -> Instance:
    """Routes bring their own edges, so the others are left out, unless a required lane may follow them."""
    part = restricted(instance, commodities)
    return replace(part, listed_edges=None) if part.problem == SPP and not part.required else part


class _Shrinker:
    def __init__(self, instance: Instance, refutation: Data, deadline: float) -> None:
        self.instance, self.deadline = instance, deadline
        self.target: int | None = refutation["target"]
        self.clearest = self.smallest = refutation

    def _left(self) -> float:
        if (left := self.deadline - time.monotonic()) <= 0:
            raise TimeoutError
        return left

    def part(self, commodities: Iterable[Commodity]) -> Instance:
        """A sort point for every facility is as good as no limit."""
        target = len(self.instance.facilities) if self.target is None else self.target
        return part_of(self.instance, commodities).with_target(target)

    def recount(self, within: Instance) -> Data | None:
        """The clearest count among these commodities, starting from the smallest refutation."""
        left = self._left()
        found = call(_recount, within, self.smallest, 0.8 * left, time_limit=left)
        if found is not None:
            _verify(self.part(within.commodities), refutation=found)
        return found

    def offer(self, refutation: Data) -> None:
        """Take a refutation with a smaller core. It is the clearest too, unless it is harder to follow."""
        old, new = count_of(self.instance, self.clearest), count_of(self.instance, refutation)
        if old is None or (new is not None and (new.heaviest <= old.heaviest or effort(new) < effort(old))):
            self.clearest = refutation
        self.smallest = refutation

    def delete(self) -> list[Commodity]:
        """Leave out runs of commodities, longer after a success and shorter after a plan. Return the minimal core."""
        core = list(dict.fromkeys(core_of(self.instance, self.smallest)))
        needed: set[Commodity] = set()
        run = 1 if self.smallest["proof"]["rule"] == "counting" else max(len(core) // 8, 1)
        patience = max(self._left() / 8, 1)
        while untried := [commodity for commodity in core if commodity not in needed]:
            dropped = set(untried[:run])
            rest = [commodity for commodity in core if commodity not in dropped]
            result = solve(self.part(rest), time_limit=min(self._left(), patience))
            if result.answer == "unknown":  # come back to it: rotation may settle it meanwhile
                core, run, patience = rest + untried[:run], 1, 1.5 * patience
            elif result.answer == "no":
                refutation = result.certificate["refutation"]
                if refutation["target"] != self.target:  # it may refute more than was asked
                    refutation = refutation | {"target": self.target}
                    _verify(self.part(rest), refutation=refutation)
                self.offer(refutation)
                core, run = list(dict.fromkeys(core_of(self.instance, refutation))), 2 * run
            elif len(dropped) == 1:
                needed |= dropped
                self._rotate(core, frozenset(plan_lanes(result.certificate["plan"])), untried[0], needed)
            else:
                run = len(dropped) // 2
        return core

    def _rotate(
        self, core: list[Commodity], lanes: frozenset[Lane], left_out: Commodity, needed: set[Commodity]
    ) -> None:
        whole = self.part(core)
        for found in rotations(whole, lanes, left_out, needed):
            self._left()
            if found is not None:
                _verify(restricted(whole, (commodity for commodity in core if commodity != found[0])), lanes=found[1])
                needed.add(found[0])


def _verify(part: Instance, *, lanes: Iterable[Lane] | None = None, refutation: Data | None = None) -> None:
    try:
        if refutation and "extra" in refutation:
            check_refutation(Network(part, Meter()), refutation, ("extra",))
            return
        answer = certify(part, lanes, refutation)[1].answer
    except OverLimit:
        raise
    except Rejected as error:
        raise Disagreement(f"the checker rejected a step in shrinking the proof: {error}") from None
    if answer == "unknown":
        raise Disagreement("a step in shrinking the proof does not settle its question")


def _recount(instance: Instance, refutation: Data, seconds: float) -> Data | None:
    """HiGHS is imported in the worker alone."""
    from certsort.report.explanation.recounting import recount

    return recount(instance, refutation, seconds)
