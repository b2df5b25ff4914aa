"""Working out the hints that a DRAT proof leaves out, by checking each lemma in turn. The checker trusts none of it."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np

from certsort.engines.drivers.interpreted import interpret
from certsort.engines.drivers.native import Ints, Kernel
from certsort.exchange import propagation
from certsort.exchange.propagation import EMPTY, FAILED, PAUSED, REFUTED, STEP, WRITTEN, State
from certsort.exchange.steps import Step

KERNEL = Kernel(propagation.run)
SLICE = 200_000  # visits to clauses, about a tenth of a second's worth in Python
UNCOMPILED = 20  # slices, after which the kernel is worth compiling
ROOM = 1_000_000  # numbers of output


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

    status, reached, output = _run(every, len(clauses), variables, order)
    if status == REFUTED:
        return Outcome(_needed(output, every, origins, len(clauses)), None, [])
    if status != FAILED:
        return Outcome([], None, [])
    gone = {~clause for clause in order[:reached] if clause < 0}
    live = [
        every[clause] for clause in order[:reached] if clause >= 0 and (clause not in gone or len(every[clause]) < 2)
    ]
    return Outcome([], origins[order[reached]], live)


def _run(every: list[Sequence[int]], inputs: int, variables: int, order: list[int]) -> tuple[int, int, Any]:
    """The kernel's last status, the step that it reached, and all that it wrote."""

    def filled(count: int, value: int = 0) -> Ints:
        return np.full(count, value, np.int32)

    signed, size = np.fromiter(chain.from_iterable(every), np.int32), variables + 1
    state = State(
        literals=(2 * abs(signed) + (signed < 0)).astype(np.int32),
        starts=np.array([0, *accumulate(map(len, every))], np.int64),
        steps=np.array(order, np.int32),
        live=filled(len(every)),
        after=filled(2 * len(every), -1),
        watches=filled(2 * size, -1),
        true=filled(2 * size),
        reasons=filled(size, -1),
        settled=filled(size, -1),
        seen=filled(size),
        trail=filled(size),
        scratch=filled(size),
        counters=np.zeros(5, np.int64),
    )
    # One step writes a lemma, and then at most a unit lemma for each variable, with a hint for each of its literals.
    out = filled(ROOM + len(signed) + 6 * size + 8)
    pieces: list[Ints] = []
    status = PAUSED
    while status == PAUSED:
        if len(pieces) >= UNCOMPILED or (pieces and KERNEL.is_compiled()):
            status = KERNEL(state, out, inputs, len(order), ROOM, 100 * SLICE)
        else:
            status = interpret(KERNEL, state, out, inputs, len(order), ROOM, SLICE)
        pieces.append(out[: state.counters[WRITTEN]].copy())
    return status, int(state.counters[STEP]), np.concatenate(pieces)


def _needed(output: Any, every: list[Sequence[int]], origins: list[Step | None], inputs: int) -> list[Lemma]:
    records, place = [], 0
    while place < len(output):
        name, count = output[place : place + 2].tolist()
        records.append((name, output[place + 2 : place + 2 + count]))
        place += 2 + count
    needed, kept = {EMPTY}, []
    for name, hints in reversed(records):
        if name in needed:
            kept.append((name, hints))
            needed.update(hints.tolist())
    numbers = {clause: clause + 1 for clause in range(inputs)}
    lemmas: list[Lemma] = []
    for name, hints in reversed(kept):
        unit = [] if name == EMPTY else [-name // 2 if name % 2 == 0 else -(-name // 2)]
        cited = list(map(numbers.__getitem__, hints.tolist()))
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
