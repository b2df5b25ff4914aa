"""The true answers: Z3's for random cases, and for exhaustive runs those that the checker has verified."""

import math
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from certsort.engines.methods import sat, smt
from certsort.engines.trivial import some_routes
from certsort.fuzz.claims import LEAST_EXTRA, Claim
from certsort.model.errors import Disagreement, SolverFailed
from certsort.model.instance import Instance, Lane
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.certificates import certify
from certsort.solving.api import solve


class Oracle:
    def has_plan(self, instance: Instance) -> bool:
        return isinstance(smt.decide(instance), Plan)

    def least(self, instance: Instance, claim: Claim) -> float:
        """The least target, or the least extra; infinity if none is enough."""
        return _least_by_z3(instance, claim.name == LEAST_EXTRA)


class Prover(Oracle):
    """It keeps the verified bounds on the least target of the last instance, since each is asked at several targets."""

    def __init__(self) -> None:
        self._instance: Instance | None = None
        self._lower, self._upper = 0.0, math.inf

    def has_plan(self, instance: Instance) -> bool:
        assert instance.target is not None
        if self._instance != (bare := instance.with_target(None)):
            self._instance, self._lower, self._upper = bare, 0, math.inf
        if self._lower <= instance.target < self._upper:
            found = sat.attempt(instance, instance.target)
            _, verdict = certify(instance, found.lanes) if isinstance(found, Plan) else certify(instance, None, found)
            if verdict.answer == "yes" and verdict.upper is not None:
                self._upper = verdict.upper
            elif verdict.answer == "no":
                self._lower = instance.target + 1
            else:
                raise Disagreement(f"the checker does not bear out the expected answer to {instance.to_dict()}")
        return instance.target >= self._upper

    def least(self, instance: Instance, claim: Claim) -> float:
        if claim.name == LEAST_EXTRA:
            result = solve(instance, **claim.question)
            if result.answer == "unknown":
                raise SolverFailed(f"no solver settled {instance.to_dict()}")
            return math.inf if result.upper is None else result.upper
        targets = range(len(instance.facilities) + 1)
        return next((target for target in targets if self.has_plan(instance.with_target(target))), math.inf)


def is_feasible(instance: Instance) -> bool:
    """Is any target enough?"""
    if instance.capacities or instance.forbidden:
        return _least_by_z3(instance.with_target(None), False) < math.inf
    return not isinstance(some_routes(instance), Refutation)


def extra_of(instance: Instance, lanes: list[Lane]) -> dict[str, int]:
    """Each facility's lanes beyond its sort points."""
    counts = Counter(tail for tail, _ in set(lanes))
    limits = {tail: instance.sort_points(tail, instance.target) for tail in counts}
    return {tail: counts[tail] - most for tail, most in limits.items() if most is not None and counts[tail] > most}


def widened(instance: Instance) -> Instance:
    """With all its room turned into sort points."""
    capacities = {}
    for name in instance.facilities:
        most, room = instance.sort_points(name, instance.target), instance.room.get(name)
        capacities[name] = None if most is None or room is None else most + room
    return replace(instance, capacities=capacities, room={})


@lru_cache(maxsize=16)
def _least_by_z3(instance: Instance, extra: bool) -> float:
    least = smt.least_extra(instance) if extra else smt.least_target(instance)
    return math.inf if least is None else least
