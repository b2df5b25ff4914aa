"""Numbers, names and verdicts in English."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from certsort.checker import Verdict
from certsort.formats.provenance import volumes_of
from certsort.model.instance import Instance
from certsort.model.names import printable
from certsort.model.plans import FEW_SORTS
from certsort.proofs.sorts import least_mean, weights_of

ROOM = 1.1  # times their bound, above which the sorts are worth a search


def number(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def facilities(count: int) -> str:
    return number(count, "facility", "facilities")


def visible(name: str, longest: int = 40) -> str:
    """A name that cannot move a terminal's cursor, break a line or fill the screen."""
    shown = printable(name[: longest + 1])
    return (shown if len(shown) <= longest else shown[: longest - 1] + "…") or '""'


def listing(names: Iterable[str], most: int = 4, last: str = "and") -> str:
    return joined(list(names), most, last, visible)


def joined(items: Sequence[str], most: int = 4, last: str = "and", show: Callable[[str], str] = str) -> str:
    shown = list(map(show, items if len(items) <= most + 1 else items[:most]))
    if len(items) > len(shown):
        shown.append(f"{len(items) - most:,} more")
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def natural(name: str) -> list[str]:
    """A key that sorts d9 before d10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"([0-9]+)", name)] + [name]


def sorts_sentence(instance: Instance, verdict: Verdict, mean: float, *, advise: bool = False) -> str:
    """How often a plan sorts a parcel, and what is known of the fewest. The bound is rounded down, to stay one."""
    weights, covered = weights_of(instance, volumes_of(instance)), "sort points"
    _, _, upper, target = verdict
    if verdict.minimize == "extra":  # any one facility might gain them all
        gained = {name: None if most is None else most + (upper or 0) for name, most in instance.capacities.items()}
        limit = len(instance.facilities) if target is None else target + (upper or 0)
        least, plans = least_mean(replace(instance, capacities=gained), limit, weights), "that adds as few"
    else:
        limit = target if target is not None and verdict.answer == "yes" else upper or 0
        least, plans = least_mean(instance, limit, weights), "for these sort points"
        if not all_have_capacities(instance):
            plans, covered = f"for target {limit:,}", "target"
    opening = f"a parcel is sorted {mean:.2f} times on average{', by volume' * bool(weights)}"
    if mean <= least + 1e-9:
        return f"{opening}; no plan {plans} has fewer, though the certificate covers only the {covered}"
    floor, advice = (
        math.floor(least * 100 + 1e-9) / 100,
        f" (try --prefer {FEW_SORTS})" * (advise and mean > ROOM * least),
    )
    return f"{opening}; that is not proved least, and no plan {plans} gets below {floor:.2f}{advice}"


def all_have_capacities(instance: Instance) -> bool:
    """Then the target means nothing. A facility that no edge leaves needs none."""
    capacities = instance.capacities
    return (
        bool(capacities)
        and all(source in capacities or source == destination for source, destination, _ in instance.commodities)
        and all(tail in capacities or tail == head for tail, head in instance.edges)
    )


def fixed_lanes(instance: Instance) -> str:
    kinds = (instance.required, "required lane"), (instance.forbidden, "forbidden lane")
    return " and ".join(number(len(lanes), kind) for lanes, kind in kinds if lanes)


def headline(instance: Instance, verdict: Verdict) -> str:
    """The checker's own line, unless that would speak of a target where there is none."""
    if all_have_capacities(instance):
        return f"verified {verdict.answer}: {claim(instance, verdict).removesuffix('.')}"
    return f"verified {verdict}"


def claim(instance: Instance, verdict: Verdict) -> str:
    """What a verdict says, in a planner's words."""
    answer, lower, upper, target = verdict
    where = "at each facility" + " without a capacity of its own" * bool(instance.capacities)

    def enough(count: int, negation: str = "") -> str:
        return f"{number(count, 'sort point')} {where} {'is' if count == 1 else 'are'} {negation}enough"

    own = all_have_capacities(instance)
    if verdict.minimize == "extra":
        words = _extra_claim(verdict, _yours if own or target is None else partial(enough, target), bool(instance.room))
        return words + " Without a target, a facility that has no capacity has no limit." * (target is None and not own)
    if own:
        return f"whether {_yours()} is not settled." if answer == "unknown" else f"{_yours('not ' * (upper is None))}."
    if instance.capacities and answer == "optimal" and upper == 0:
        return f"{_yours()}, with none at any facility that has no capacity."
    too_few = f"{lower - 1:,} {'is' if lower == 2 else 'are'} not"
    if answer == "infeasible":
        return f"no number of sort points {where} is enough."
    if answer == "no":
        assert target is not None
        even = f", nor {'is' if lower == 2 else 'are'} {lower - 1:,}" if lower > target + 1 else ""
        return f"{enough(target, 'not ')}{even}{'' if upper is None else f'; {upper:,} would be'}."
    if answer == "unknown":
        known = [] if upper is None else [enough(upper)]
        known += [too_few if known else enough(lower - 1, "not ")] if lower else []
        question = "The least number" if target is None else f"Whether {target:,} would do"
        return f"{', and '.join(known) or 'the certificate proves no bound'}. {question} is not settled."
    assert upper is not None
    tight = f", and {too_few}" if 0 < lower == upper else ""
    if target is None or target == upper:
        return f"{enough(upper)}{tight}."
    return f"{enough(target)}; even {upper:,} {'is' if upper == 1 else 'are'}{tight}."


def _yours(negation: str = "") -> str:
    return f"your sort points are {negation}enough"


def _extra_claim(verdict: Verdict, enough: Callable[[str], str], room: bool) -> str:
    answer, lower, upper, _ = verdict
    if answer == "infeasible":
        return f"{enough('not ')}, however many are added{' where there is room' * room}."
    if answer == "optimal":
        return (
            f"{enough('not ')}: {lower:,} more {'is' if lower == 1 else 'are'} needed." if lower else f"{enough('')}."
        )
    if not lower:
        return f"whether {enough('')} is not settled{'' if upper is None else f'; {upper:,} more would do'}."
    needed = f"at least {lower:,}" if upper is None else f"from {lower:,} to {upper:,}"
    return f"{enough('not ')}: {needed} more {'is' if needed == 'at least 1' else 'are'} needed."
