"""A gadget's contract: the least combinations of sort points at its shared facilities that serve it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import each, first_repeat, name
from certsort.gadgets.borders import Allowance, border
from certsort.gadgets.questions import Certified, Questions, with_a_target
from certsort.model.instance import Instance


@dataclass(frozen=True)
class Contract:
    """An allowance gives the sort points at each of `shared`. Any allowance, up to what the facilities have, is at
    least one of `enough` or at most one of `too_little`, so their certificates prove the whole contract."""

    instance: Instance
    shared: tuple[str, ...]
    enough: dict[Allowance, Certified]  # the least that serve the gadget, each with its YES
    too_little: dict[Allowance, Certified]  # the greatest that do not, each with its NO


def contract(
    instance: Instance | dict[str, Any], shared: Iterable[str | int], *, time_limit: float | None = None
) -> Contract:
    """What the instance needs from its shared facilities. Raises TimeoutError after `time_limit` seconds."""
    gadget, questions = with_a_target(instance), Questions(time_limit)
    facilities = _facilities(gadget, shared)

    def within(allowance: Allowance) -> Instance:
        return replace(gadget, capacities=gadget.capacities | dict(zip(facilities, allowance)))

    def spent(allowance: Allowance) -> Allowance | None:
        if (lanes := questions.plan(within(allowance))) is None:
            return None
        counts = Counter(tail for tail, _ in lanes)
        return tuple(counts[facility] for facility in facilities)

    own = (gadget.sort_points(facility, gadget.target) for facility in facilities)
    enough, too_little = border(tuple(len(gadget.facilities) - 1 if most is None else most for most in own), spent)
    return Contract(
        gadget,
        facilities,
        {allowance: questions.certified(within(allowance), "yes") for allowance in sorted(enough)},
        {allowance: questions.certified(within(allowance), "no") for allowance in sorted(too_little)},
    )


def _facilities(instance: Instance, shared: Iterable[str | int]) -> tuple[str, ...]:
    try:
        is_list = isinstance(shared, Iterable) and not isinstance(shared, str)
        facilities = tuple(each("shared", list(shared) if is_list else shared, name))
    except Rejected as error:
        raise BadInput(str(error)) from None
    if strangers := [facility for facility in facilities if facility not in instance.facilities]:
        raise BadInput(f"shared: the instance has no facility {strangers[0]!r}")
    if len(set(facilities)) < len(facilities):
        raise BadInput(f"shared: {first_repeat(facilities)!r} is listed twice")
    return facilities
