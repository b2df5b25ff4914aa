"""From a random instance to the questions where bugs show: at its least target, and just below.

Most random instances are far from that edge at the target that a method is for, so they are cut down to it. One more
commodity raises the least target by at most one (capacities aside), so a YES that one commodity turns into a NO is at
its least target, and that NO is just below its own.
"""

from collections.abc import Iterator
from typing import NamedTuple

from certsort.engines.methods import smt
from certsort.fuzz.judge import Judge
from certsort.fuzz.relations import trivial_answer
from certsort.fuzz.shapes import Dice
from certsort.model.instance import Instance, real_commodities, restricted


class Case(NamedTuple):
    instance: Instance
    answer: bool  # the oracle's; without one, the method's own


def draw_cases(dice: Dice, judge: Judge, *, trivial: bool) -> Iterator[Case]:
    """Unless `trivial` cases are wanted, no solver's time goes to an instance that can give nothing else."""
    instance = judge.settings.space.draw(dice)
    if not trivial and trivial_answer(instance.with_target(min(judge.settings.targets))):
        return iter(())
    cases = _by_oracle if judge.settings.oracle else _by_bisection
    return (case for case in cases(dice, judge, instance) if judge.settings.allows(case.instance))


def _by_oracle(dice: Dice, judge: Judge, instance: Instance) -> Iterator[Case]:
    least, target = smt.least_target(instance), dice.pick(judge.settings.targets)
    asked = instance.with_target(target)
    if least is None:
        yield Case(asked, False)
    else:
        yield Case(instance.with_target(least), True)
        if least:
            yield Case(instance.with_target(least - 1), False)
        if least < target and dice.chance(10):  # room to spare is seldom where bugs are, but they can be there
            yield Case(asked, True)
    if least is None or least > target:
        kept = smt.saturate(asked)
        refused = [commodity for commodity in real_commodities(instance) if commodity not in kept]
        yield Case(restricted(asked, kept), True)
        if least is None or len(refused) > 1:
            yield Case(restricted(asked, dice.shuffled([*kept, dice.pick(refused)])), False)


def _by_bisection(dice: Dice, judge: Judge, instance: Instance) -> Iterator[Case]:
    """Find where the method's own answer turns as commodities are added."""
    asked = instance.with_target(dice.pick(judge.settings.targets))
    if not judge.settings.allows(asked) or (verdict := judge.ask(asked)) is None:
        return
    if verdict:
        yield Case(asked, True)
        return
    few, many = 0, len(asked.commodities)
    while many - few > 1:
        middle = (few + many) // 2
        part = restricted(asked, asked.commodities[:middle])
        if not judge.settings.allows(part) or (verdict := judge.ask(part)) is None:
            return
        few, many = (middle, many) if verdict else (few, middle)
    yield Case(restricted(asked, asked.commodities[:few]), True)
    yield Case(restricted(asked, asked.commodities[:many]), False)
