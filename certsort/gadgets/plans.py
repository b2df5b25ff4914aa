"""What all the plans of an instance are like, proved by forbidding lanes: the forced lanes, and the minimal plans."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

from certsort.checker import BadInput
from certsort.checker.network import Network
from certsort.gadgets.borders import Allowance, border
from certsort.gadgets.questions import Certified, Questions, with_a_target
from certsort.model.instance import Instance, Lane
from certsort.model.outcomes import added
from certsort.proofs.certificates import certify
from certsort.proofs.witnesses import Unmetered, WitnessFinder


@dataclass(frozen=True)
class MinimalPlans:
    """A plan that held none of `plans` would avoid all of one of `hitting_sets`, which their NOs rule out."""

    plans: dict[frozenset[Lane], Certified]  # each with its YES, fewest lanes first
    hitting_sets: dict[frozenset[Lane], Certified]  # the least that meet all plans, each with the NO for forbidding it


def forced_lanes(instance: Instance | dict[str, Any], *, time_limit: float | None = None) -> dict[Lane, Certified]:
    """The lanes that every plan holds, besides the required ones, each with the NO for forbidding it.

    Raises BadInput if there is no plan, and TimeoutError after `time_limit` seconds.
    """
    gadget, questions = with_a_target(instance), Questions(time_limit)
    if (lanes := questions.plan(gadget)) is None:
        raise BadInput(f"the instance has no plan for target {gadget.target}, so it has no lanes to force")
    doubtful, forced = set(lanes).difference(gadget.required), {}
    while doubtful:
        doubtful.remove(lane := min(doubtful))
        if (other := questions.plan(closed := _without(gadget, [lane]))) is None:
            forced[lane] = questions.certified(closed, "no")
        else:
            doubtful.intersection_update(other)
    return forced


def minimal_plans(instance: Instance | dict[str, Any], *, time_limit: float | None = None) -> MinimalPlans:
    """Every plan from which no lane can be dropped. Raises TimeoutError after `time_limit` seconds."""
    gadget, questions = with_a_target(instance), Questions(time_limit)
    network, fixed = Network(gadget, Unmetered()), {*gadget.required, *gadget.forbidden}
    closure = {(tail, head) for tail in gadget.facilities for head in network.onward(tail) if tail != head}
    free = sorted(closure - fixed)

    def left_out(allowance: Allowance) -> list[Lane]:
        return [lane for lane, allowed in zip(free, allowance) if not allowed]

    def held(allowance: Allowance) -> list[Lane]:
        return sorted([*gadget.required, *compress(free, allowance)])

    def spent(allowance: Allowance) -> Allowance | None:
        questions.time_left()
        if not added(gadget, held(allowance), gadget.target):  # these lanes all fit, so there is nothing to choose
            return allowance if all(map(WitnessFinder(network, held(allowance)).witness, gadget.commodities)) else None
        lanes = questions.plan(_without(gadget, left_out(allowance)))
        return None if lanes is None else tuple(int(lane in lanes) for lane in free)

    enough, too_little = border((1,) * len(free), spent)
    plans, hitting_sets = {}, {}
    for lanes in sorted(map(held, enough), key=lambda lanes: (len(lanes), lanes)):
        plans[frozenset(lanes)] = Certified(gadget, certify(gadget, lanes)[0])
    for avoided in sorted(map(left_out, too_little), key=lambda avoided: (len(avoided), avoided)):
        hitting_sets[frozenset(avoided)] = questions.certified(_without(gadget, avoided), "no")
    return MinimalPlans(plans, hitting_sets)


def _without(instance: Instance, lanes: Iterable[Lane]) -> Instance:
    return replace(instance, forbidden=(*instance.forbidden, *lanes))
