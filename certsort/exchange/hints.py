"""Working out the hints that a DRAT proof leaves out, by checking each lemma in turn. The checker trusts none of it."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from certsort.exchange.propagation import EMPTY, FAILED, PAUSED, REFUTED, Propagation
from certsort.exchange.steps import Step

SLICE = 2_000_000  # visits to clauses, between two chances for Ctrl-C


class Lemma(NamedTuple):
    """The formula's clauses count from 1, and the lemmas go on from there. `step` is the file's, if it has one."""

    literals: Sequence[int]
    hints: Sequence[int]
    step: Step | None = None


class Outcome(NamedTuple):
    lemmas: list[Lemma]  # those that the empty clause needs, and that one last; none if it was not reached
    failed: Step | None  # the first lemma that does not follow by unit propagation
    live: list[Sequence[int]]  # the clauses at that point


def work_out(clauses: Sequence[Sequence[int]], variables: int, steps: Sequence[Step]) -> Outcome:
    """A lemma loses the variables that the formula lacks: without RAT, nothing can force those."""
    every: list[Sequence[int]] = []
    origins: list[Step | None] = []
    order: list[int] = []
    copies: dict[tuple[int, ...], list[int]] = {}
    for step in chain((Step(0, list(clause)) for clause in clauses), steps):
        literals = set(step.literals)
        key = tuple(sorted(literal for literal in literals if 0 < abs(literal) <= variables))
        if step.deletes:
            if len(key) == len(literals) and copies.get(key):
                order.append(~copies[key].pop())
            continue
        if not any(-literal in literals for literal in literals):
            copies.setdefault(key, []).append(len(every))
            order.append(len(every))
        every.append(key)
        origins.append(step)

    propagation = Propagation(every, len(clauses), variables, order)
    while (status := propagation.run(SLICE)) == PAUSED:
        pass
    reached = propagation.step
    if status == REFUTED:
        return Outcome(_needed(propagation.needed(), every, origins, len(clauses)), None, [])
    if status != FAILED:
        return Outcome([], None, [])
    gone = {~clause for clause in order[:reached] if clause < 0}
    live = [
        every[clause] for clause in order[:reached] if clause >= 0 and (clause not in gone or len(every[clause]) < 2)
    ]
    return Outcome([], origins[order[reached]], live)


def _needed(
    records: list[tuple[int, list[int]]], every: list[Sequence[int]], origins: list[Step | None], inputs: int
) -> list[Lemma]:
    numbers = {clause: clause + 1 for clause in range(inputs)}
    lemmas: list[Lemma] = []
    for name, hints in records:
        unit = [] if name == EMPTY else [-name // 2 if name % 2 == 0 else -(-name // 2)]
        cited = list(map(numbers.__getitem__, hints))
        lemmas.append(Lemma(unit, cited) if name < 0 else Lemma(every[name], cited, origins[name]))
        numbers[name] = inputs + len(lemmas)
    return lemmas


def is_rat(live: Sequence[Sequence[int]], variables: int, lemma: Sequence[int]) -> bool:
    """Does each resolvent on the lemma's first literal follow by unit propagation?"""
    if not lemma:
        return False
    pivot = lemma[0]
    resolvents = [
        Step(1, [*lemma, *(other for other in clause if other != -pivot)]) for clause in live if -pivot in clause
    ]
    return work_out(live, variables, resolvents).failed is None
