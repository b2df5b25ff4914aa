"""From a random instance to the questions where bugs show: at its least target, and just below.

Most random instances are far from that edge at the target that a method is for, so they are cut down to it. One more
commodity raises the least target by at most one (capacities aside), so a YES that one commodity turns into a NO is at
its least target, and that NO is just below its own.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from certsort.engines.methods import smt
from certsort.fuzz.instances.shapes import Dice
from certsort.fuzz.judge import Judge
from certsort.fuzz.relations import trivial_answer
from certsort.model.instance import Instance, real_commodities, restricted


class Case(NamedTuple):
    instance: Instance
    answer: bool | None  # the oracle's; without one, the method's own; None where a number is asked for
    kind: str  # yes, no or trivial


def cases_of(dice: Dice, judge: Judge, asked: Instance) -> Iterator[Case]:
    """The cases that come from an instance, whose target is the one to cut it down to."""
    settings = judge.settings
    found = _for_numbers if settings.claim.numeric else _by_oracle if settings.oracle else _by_bisection
    for instance, answer in dict.fromkeys(found(dice, judge, asked)):
        if settings.allows(instance):
            yield Case(instance, answer, kind_of(judge, instance, answer))


def kind_of(judge: Judge, instance: Instance, answer: bool | None) -> str:
    if judge.settings.claim.numeric:  # trivial where a trivial plan is the best, or there is no plan at all
        if instance.target is None and judge.settings.oracle:
            least = judge.oracle.least(instance, judge.settings.claim)
            instance = instance.with_target(int(min(least, len(instance.facilities))))
        elif instance.target is None:
            instance = instance.with_target(1)
        easy = trivial_answer(instance)
        return "trivial" if easy or (easy is not None and not judge.settings.claim.targeted) else "yes"
    return "trivial" if trivial_answer(instance) is not None else "yes" if answer else "no"


def _for_numbers(dice: Dice, judge: Judge, asked: Instance) -> Iterator[tuple[Instance, None]]:
    if judge.settings.claim.targeted:
        yield asked, None
    elif judge.settings.oracle:
        yield from ((instance.with_target(None), None) for instance, _ in _by_oracle(dice, judge, asked))
    else:
        yield asked.with_target(None), None


def _by_oracle(dice: Dice, judge: Judge, asked: Instance) -> Iterator[tuple[Instance, bool]]:
    least, target = smt.least_target(asked), asked.target or 0
    if least is None:
        yield asked, False
    else:
        yield asked.with_target(least), True
        if least:
            yield asked.with_target(least - 1), False
    if judge.settings.generator is not None:  # a part of its instance might be outside its class
        if judge.settings.target is not None or dice.chance(30):
            yield asked, least is not None and least <= target
    elif least is None or least > target:
        kept = smt.saturate(asked)
        refused = [commodity for commodity in real_commodities(asked) if commodity not in kept]
        if kept or not asked.required:  # else the required lanes alone may be too many
            yield restricted(asked, kept), True
        if refused and (least is None or len(refused) > 1):
            # One whose source has a sort point to spare is refused for the sake of other sources: a deeper reason.
            sent = Counter(source for source, _, _ in kept)
            deep = [commodity for commodity in refused if sent[commodity.source] < target and dice.chance(70)]
            yield restricted(asked, dice.shuffled([*kept, dice.pick(deep or refused)])), False
    elif least < target and dice.chance(10):  # room to spare is seldom where bugs are, but they can be there
        yield asked, True


def _by_bisection(dice: Dice, judge: Judge, asked: Instance) -> Iterator[tuple[Instance, bool]]:
    """Find where the method's own answer turns: as the target rises, or as commodities are added."""
    settings = judge.settings
    if settings.target is None and (settings.generator is not None or dice.chance(50)):
        row = [asked.with_target(target) for target in reversed(range(len(asked.facilities) + 1))]
    elif settings.generator is not None:
        row = [asked]
    else:
        row = [restricted(asked, asked.commodities[:count]) for count in range(len(asked.commodities) + 1)]
    yes, no = -1, len(row)
    while no - yes > 1:
        middle = (yes + no) // 2
        if not settings.allows(row[middle]) or (ruling := judge.ask(row[middle])) is None:
            return
        yes, no = (middle, no) if ruling.verdict else (yes, middle)
    yield from ((row[place], place == yes) for place in (yes, no) if 0 <= place < len(row))
