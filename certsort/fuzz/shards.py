"""A run is a row of shards. Each has a seed of its own, so its cases do not depend on where or when it runs.

Cases come from `random.Random`, not from Hypothesis, whose draws depend on the modules that a process has loaded. They
also use only Z3's verdicts, never its plans or cores, which depend on what it solved before.
"""

import atexit
import math
import random
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

from certsort.checker import BadInput
from certsort.fuzz.cases import cases_of, kind_of
from certsort.fuzz.confirmation import establish, investigate
from certsort.fuzz.findings import FEW, Tally
from certsort.fuzz.instances.mutation import Breeder
from certsort.fuzz.instances.shapes import Dice
from certsort.fuzz.judge import Fault, Judge, Ruling
from certsort.fuzz.oracles import Prover
from certsort.fuzz.relations import has_trivial_plan, trivial_answer
from certsort.fuzz.scope import Settings, Space
from certsort.fuzz.subjects.answers import HANG
from certsort.fuzz.subjects.kinds import LOAD_SECONDS, Subject, open_generator, open_subject
from certsort.model.instance import Instance

SIZE, LISTED = 50, 250  # a shard's cases; and in an exhaustive run, its instances
SHARES = {"yes": 0.42, "no": 0.42, "trivial": 0.16, "small": 0.3}  # the most of each kind; small ones are of any
GENERATED_SHARES = {"trivial": 0.3}
PATIENCE = 400  # draws in a row that give no case; then the shares are dropped, and after as many again, the shard
HIGH, TRIES = 3, 12  # from this target on, an instance is drawn up to so many times


class Shard(NamedTuple):
    number: int
    size: int


class Subjects(NamedTuple):
    method: Subject
    generator: Subject | None


_kept: dict[str, Subjects] = {}
_closing = ExitStack()
atexit.register(_closing.close)


def open_subjects(stack: ExitStack, settings: Settings, folder: str, method: Any, generator: Any) -> Subjects:
    """`method` is None unless it is a function of this process."""
    return Subjects(
        stack.enter_context(closing(open_subject(settings, folder, method))),
        None if generator is None else stack.enter_context(closing(open_generator(generator, folder))),
    )


def run_in_worker(run: str, folder: str, settings: Settings, shard: Shard | list[Instance]) -> dict[str, Any]:
    """The method's process is kept from shard to shard of one run, since its imports can cost more than a shard."""
    if run not in _kept:
        _closing.close()
        _kept.clear()
        _kept[run] = open_subjects(_closing, settings, folder, None, settings.generator)
    return run_shard(_kept[run], settings, shard)


def run_shard(subjects: Subjects, settings: Settings, shard: Shard | list[Instance]) -> dict[str, Any]:
    """The JSON-ready tally, and the first finding."""
    tally, judge = Tally(settings.claim), Judge(subjects.method, settings)
    try:
        if isinstance(shard, Shard):
            _RandomShard(judge, subjects.generator, shard, tally).run()
        else:
            _run_listed(judge._replace(oracle=Prover()), shard, tally)
    except Fault as fault:  # an exhaustive run has tried all smaller instances
        finding = investigate(judge, fault) if isinstance(shard, Shard) else establish(fault, settings.claim)
        return tally.to_dict() | {"finding": finding.to_dict()}
    return tally.to_dict() | {"finding": None}


def _run_listed(judge: Judge, instances: list[Instance], tally: Tally) -> None:
    settings = judge.settings
    for bare in instances:
        # From one less than the facilities on, a target limits nothing. Going down, one proof settles all the NOs.
        targets = reversed(range(max(2, len(bare.facilities)))) if settings.target is None else [settings.target]
        answered = False
        for instance in filter(settings.allows, map(bare.with_target, targets) if settings.claim.targeted else [bare]):
            if (ruling := judge.ask(instance)) is None:
                tally.counts["skipped"] += 1
            else:
                _count(tally, instance, kind_of(judge, instance, ruling.verdict), ruling)
                answered = True
        tally.counts.update(listed=1, answered=int(answered))


def _count(tally: Tally, instance: Instance, kind: str, ruling: Ruling) -> None:
    tally.add(instance, kind, ruling.number, ruling.least, ruling.changed)


class _RandomShard:
    def __init__(self, judge: Judge, generator: Subject | None, shard: Shard, tally: Tally) -> None:
        self.judge, self.settings, self.tally, self.left = judge, judge.settings, tally, shard.size
        rng = random.Random(f"{self.settings.seed}/{shard.number}")
        self.dice = Dice(lambda count: int(rng.random() * count))  # only `random()` stays the same across Pythons
        self.space = self.settings.space_at(shard.number)
        self.generated = None if generator is None else self._generated(generator)
        shares = SHARES if generator is None else GENERATED_SHARES
        self.room = {kind: math.ceil(share * shard.size) for kind, share in shares.items()}
        if self.settings.claim.numeric:
            self.room.pop("yes", None)
        if self.space.commodities <= 2 * FEW:
            self.room.pop("small", None)
        self.breeder = Breeder(self.dice, self._takes)
        self.taken: list[tuple[Instance, tuple[str, str]]] = []  # each with the problem and shape that it came from
        self.drawn = Counter[bool]()  # the cases from instances as they were drawn, by whether the method took them
        self.asked: set[Instance] = set()

    def run(self) -> None:
        idle = 0
        while self.left and idle < 2 * PATIENCE:
            left, idle = self.left, idle + 1
            if idle >= PATIENCE // 10 and not self._wanted("small"):  # the method may take no larger ones
                del self.room["small"]
            if idle == (PATIENCE if self.generated is None else PATIENCE // 20):
                self.room.clear()
            try:
                self._step()
            except Fault as fault:
                if fault.kind != HANG or self.settings.is_usual(fault.instance) or self.space == self.settings.space:
                    raise
                self.tally.counts["slow"] += 1  # it may just be exponential, and nobody asked for this size
                self.space = self.settings.space
                self.taken.clear()
            idle *= self.left == left

    def _step(self) -> None:
        dice = self.dice
        picky = self.generated is None and self.drawn[False] > max(4, self.drawn[True])
        space = self.space if dice.chance(60) else self.settings.space
        kind, target = space.kind(dice), dice.pick(self.settings.targets)
        parent = None
        if picky and self.taken and dice.chance(85):
            picks = [dice.pick(self.taken) for _ in range(3)]
            parent, kind = max(picks, key=lambda pick: len(pick[0].commodities))
            target = parent.target if parent.target is not None and dice.chance(60) else target
        if self.generated is not None:
            instance = next(self.generated)
        elif parent is not None and dice.chance(60):
            instance = self.breeder.grown(parent, self.space.facilities, self.space.commodities)
            self.taken.append((instance, kind))
        else:
            instance, parent = self._draw(space, kind, target), None
            lowest = instance.with_target(min(self.settings.targets))
            if not self._wanted("trivial") and trivial_answer(lowest):  # it can give no other case
                return
            if picky:  # the solver's time goes only to what the method takes
                probe = instance.with_target(target if self.settings.claim.targeted else None)
                if not self.settings.allows(probe):
                    return
                if not self._note(probe, kind, self._takes(probe), drawn=True):
                    return
        for case in cases_of(dice, self.judge, instance.with_target(target)):
            kinds = [case.kind, *["small"] * (len(case.instance.commodities) <= FEW)]
            if self.left and all(map(self._wanted, kinds)) and not (self.room and case.instance in self.asked):
                self.asked.add(case.instance)
                ruling = self.judge.examine(case.instance, case.answer if self.settings.oracle else None)
                self._note(case.instance, kind, ruling is not None, drawn=parent is None and not picky)
                if ruling is not None:
                    _count(self.tally, case.instance, case.kind, ruling)
                    self.room.update({kind: self.room[kind] - 1 for kind in kinds if kind in self.room})
                    self.tally.tell_apart(case.instance)
                    self.left -= 1

    def _draw(self, space: Space, kind: tuple[str, str], target: int) -> Instance:
        """Few instances need a high target, so for one of those it draws until no trivial plan will do."""
        for _ in range(TRIES):
            if self.settings.is_too_hard(instance := space.draw(self.dice, kind)):
                instance = self.settings.space.draw(self.dice, kind)
            if target < HIGH or not has_trivial_plan(instance.with_target(target)):
                break
        return instance

    def _wanted(self, kind: str) -> bool:
        return self.room.get(kind, 1) > 0

    def _takes(self, instance: Instance) -> bool:
        in_reach = self.settings.allows(instance) and not self.settings.is_too_hard(instance)
        return in_reach and self.judge.answer(instance) is not None

    def _note(self, instance: Instance, kind: tuple[str, str], taken: bool, *, drawn: bool) -> bool:
        self.drawn[taken] += drawn
        self.tally.counts["skipped"] += not taken
        if taken:
            self.taken.append((instance, kind))
        return taken

    def _generated(self, generator: Subject) -> Iterator[Instance]:
        while True:
            answer = generator.ask(self.dice.below(2**48), LOAD_SECONDS)
            if answer.instances is None:
                raise BadInput("\n  ".join([f"the generator failed: {answer.cause}", *answer.detail.splitlines()]))
            yield from map(Instance.from_dict, answer.instances)
