"""Short proofs that a small gadget has no plan, by a sweep over its lanes in stages.

Every counter takes its lanes in the order of the sweep. So all that the earlier stages mean for the later ones is how
many sort points each facility has spent, and which lanes are missing that a later blocker holds. Each such state is
refuted once, mostly in one step. A proof that is copied thousands of times must be short, and a CDCL solver's is
several times longer.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

PROPAGATIONS = 20_000


class TooHard(Exception):
    """The gadget is too intricate for the means that suit small ones."""


class Step(NamedTuple):
    literals: tuple[int, ...]
    hints: tuple[int, ...]  # places, from 0, among the premises and then the steps


def refute(
    premises: Sequence[Sequence[int]], stages: Mapping[int, int], tallies: Sequence[Sequence[int]]
) -> list[Step]:
    """Steps that end in the empty clause. Raises TooHard, also if there is a plan.

    `stages` gives each lane's variable a stage, from 0. `tallies` lists the counters' variables after each stage.
    """
    sweep = _Sweep(premises, stages, tallies)
    last = sweep.add(*sweep.prove([], 0))
    needed = {last}
    for place in range(last, len(premises) - 1, -1):
        if place in needed:
            needed.update(sweep.hints[place])
    kept = sorted(place for place in needed if place >= len(premises))
    moved = {place: new for new, place in enumerate(kept, len(premises))}
    return [
        Step(tuple(sweep.clauses[place]), tuple(moved.get(hint, hint) for hint in sweep.hints[place])) for place in kept
    ]


class Propagator:
    """Unit propagation that remembers its reasons."""

    def __init__(self, premises: Sequence[Sequence[int]]) -> None:
        self.clauses: list[Sequence[int]] = []
        self.hints: dict[int, Sequence[int]] = {}
        self.holding: dict[int, list[int]] = defaultdict(list)
        self.units: dict[int, int] = {}  # a literal that is always true, and the place of its unit clause
        self.empty: int | None = None
        for clause in premises:
            self.add(clause)

    def add(self, clause: Sequence[int], hints: Sequence[int] = ()) -> int:
        place = len(self.clauses)
        self.clauses.append(clause)
        self.hints[place] = hints
        for literal in clause:
            self.holding[literal].append(place)
        if len(clause) == 1:
            self.units.setdefault(clause[0], place)
        elif not clause:
            self.empty = place
        return place

    def implied(self, lemma: Sequence[int]) -> tuple[int, ...]:
        """The hints for a lemma that follows by propagation alone."""
        false, conflict = self.propagate(lemma)
        assert conflict is not None
        return self.analyse(false, conflict).hints

    def propagate(self, lemma: Sequence[int]) -> tuple[dict[int, int | None], int | None]:
        """The false literals with their reasons, breadth first so that chains are short; and a false clause."""
        false: dict[int, int | None] = dict.fromkeys(lemma)
        for literal, place in self.units.items():
            if literal in false:
                return false, place
            false[-literal] = place
        queue = list(false)
        for literal in queue:
            for place in self.holding[literal]:
                left = [other for other in self.clauses[place] if other not in false]
                if not left:
                    return false, place
                if len(left) == 1 and -left[0] not in false:
                    false[-left[0]] = place
                    queue.append(-left[0])
        return false, self.empty

    def analyse(self, false: dict[int, int | None], conflict: int) -> Step:
        wanted, literals, hints = set(self.clauses[conflict]), [], [conflict]
        for literal, reason in reversed(false.items()):
            if literal in wanted and reason is None:
                literals.append(literal)
            elif literal in wanted and reason is not None:
                hints.append(reason)
                wanted.update(self.clauses[reason])
        return Step(tuple(literals), tuple(hints[::-1]))


class _Sweep(Propagator):
    def __init__(
        self, premises: Sequence[Sequence[int]], stages: Mapping[int, int], tallies: Sequence[Sequence[int]]
    ) -> None:
        super().__init__(premises)
        self.stages, self.tallies, self.effort = stages, tallies, 0
        self.lanes_at: dict[int, list[int]] = defaultdict(list)
        for lane, stage in stages.items():
            self.lanes_at[stage].append(lane)
        self.wanted_until = dict(stages)
        for clause in premises:
            if clause and all(literal in stages for literal in clause):
                last = max(map(stages.__getitem__, clause))
                self.wanted_until |= {lane: last for lane in clause if self.wanted_until[lane] < last}
        self.settle()

    def settle(self) -> None:
        """State what the premises force as units, so that no later step derives it again."""
        false, conflict = self.propagate(())
        if conflict is None:
            for literal in list(false):
                if -literal not in self.units:
                    reason = false[literal]
                    assert reason is not None
                    causes = [self.units[-other] for other in self.clauses[reason] if other != -literal]
                    self.add((-literal,), [*causes, reason])

    def prove(self, lemma: list[int], stage: int) -> Step:
        """The lemma or a part of it, by cases on the lanes of this stage."""
        spare: Step | None = None
        while True:
            self.effort += 1
            if self.effort > PROPAGATIONS or stage > len(self.tallies):
                raise TooHard
            false, conflict = self.propagate(lemma)
            if conflict is not None:
                return self.analyse(false, conflict)
            if spare is not None and not all(literal in false or -literal in false for literal in spare.literals):
                self.add(*spare)  # the states that the case led to do not rule it out by themselves
            elif (lane := self.choice(false, stage)) is None:
                self.add(*self.prove(self.state(false, stage), stage + 1))
            elif -lane in (spare := self.prove([*lemma, -lane], stage)).literals:
                continue
            else:
                return spare
            spare = None

    def choice(self, false: Mapping[int, object], stage: int) -> int | None:
        """A lane of the shortest clause that only lanes of this stage can still satisfy."""
        undecided = {lane for lane in self.lanes_at[stage] if lane not in false and -lane not in false}
        places = sorted({place for lane in undecided for place in self.holding[lane]})
        rests = ([literal for literal in self.clauses[place] if literal not in false] for place in places)
        return min((rest for rest in rests if undecided.issuperset(rest)), key=len, default=[None])[0]

    def state(self, false: Mapping[int, object], stage: int) -> list[int]:
        """The denial of the state after this stage, if it takes no more lanes."""
        if stage == len(self.tallies):
            raise TooHard
        spent = [-tally for tally in self.tallies[stage] if -tally in false and tally not in self.units]
        return spent + [
            lane
            for lane, own in self.stages.items()
            if own <= stage < self.wanted_until[lane] and (lane in false or (own == stage and -lane not in false))
        ]
