"""Numbers, names and verdicts in English."""

import math
import re
from collections.abc import Iterable

from certsort.checker import Verdict
from certsort.model.instance import Instance
from certsort.model.names import printable


def number(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def facilities(count: int) -> str:
    return number(count, "facility", "facilities")


def visible(name: str, longest: int = 40) -> str:
    """A name that cannot move a terminal's cursor, break a line or fill the screen."""
    shown = printable(name[: longest + 1])
    return (shown if len(shown) <= longest else shown[: longest - 1] + "…") or '""'


def listing(names: Iterable[str], most: int = 4, last: str = "and") -> str:
    every = list(names)
    shown = [visible(name) for name in (every if len(every) <= most + 1 else every[:most])]
    if len(every) > len(shown):
        shown.append(f"{len(every) - most:,} more")
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def natural(name: str) -> list[str]:
    """A key that sorts d9 before d10."""
    return [part.zfill(20) if part.isdecimal() else part.casefold() for part in re.split(r"([0-9]+)", name)] + [name]


def sorts_sentence(mean: float, least: float, target: int, *, by_volume: bool) -> str:
    """How often a plan sorts a parcel, and what is known of the fewest. The bound is rounded down, to stay one."""
    opening = f"a parcel is sorted {mean:.2f} times on average{', by volume' * by_volume}"
    if mean <= least + 1e-9:
        return f"{opening}; no plan for target {target:,} has fewer, though the certificate covers only the target"
    floor = math.floor(least * 100 + 1e-9) / 100
    return f"{opening}; that is not proved least, and no plan for target {target:,} gets below {floor:.2f}"


def claim(instance: Instance, verdict: Verdict) -> str:
    """What a verdict says, in a planner's words."""
    answer, lower, upper, target = verdict
    where = "at each facility" + " without a capacity of its own" * bool(instance.capacities)

    def enough(count: int, negation: str = "") -> str:
        return f"{number(count, 'sort point')} {where} {'is' if count == 1 else 'are'} {negation}enough"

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
