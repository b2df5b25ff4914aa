"""Unit propagation that writes down its reasons: the kernel behind hints.py.

Variable v has the literals 2v and 2v + 1. Clause c has two watches, 2c and 2c + 1, on its first two literals, and the
watches of a literal form a linked list. Whatever follows without assumptions becomes a unit lemma of its own, so that
no lemma repeats its derivation.

The output is a run of records: the clause, the count of hints, and the hints. A clause is its number, -literal for a
unit lemma, or -1 for the empty clause.
"""

from typing import NamedTuple

from certsort.engines.drivers.native import Ints, Longs

PAUSED, REFUTED, FAILED, FINISHED = range(4)
STEP, TRAIL, DONE, WRITTEN, WORK = range(5)  # the places in `counters`; DONE counts the trail's propagated literals
EMPTY = -1


class State(NamedTuple):
    literals: Ints
    starts: Longs  # of each clause in `literals`, and one more for the end
    steps: Ints  # a clause to add, or ~clause to delete it
    live: Ints  # by clause
    after: Ints  # by watch: the next of its literal, or -1
    watches: Ints  # by literal: the first
    true: Ints  # by literal
    reasons: Ints  # by variable: the clause that forced it, or -1 for an assumption
    settled: Ints  # by variable: its true literal, where that needs no assumption; else -1
    seen: Ints  # by variable
    trail: Ints
    scratch: Ints
    counters: Longs


def assign(s: State, literal: int, reason: int) -> int:
    s.true[literal] = 1
    s.reasons[literal >> 1] = reason
    s.trail[s.counters[TRAIL]] = literal
    s.counters[TRAIL] += 1
    return 0


def propagate(s: State) -> int:
    """A clause whose literals are all false, or -1."""
    work = 0
    while s.counters[DONE] < s.counters[TRAIL]:
        false = s.trail[s.counters[DONE]] ^ 1
        s.counters[DONE] += 1
        previous, watch = -1, s.watches[false]
        while watch >= 0:
            work += 1
            clause, following = watch >> 1, s.after[watch]
            start, stays = s.starts[clause], s.live[clause] != 0
            other = s.literals[start + (~watch & 1)]
            if stays and not s.true[other]:
                for place in range(start + 2, s.starts[clause + 1]):
                    literal = s.literals[place]
                    if not s.true[literal ^ 1]:
                        s.literals[place], s.literals[start + (watch & 1)] = false, literal
                        s.after[watch], s.watches[literal] = s.watches[literal], watch
                        stays = False
                        break
                if stays and s.true[other ^ 1]:
                    s.counters[WORK] += work
                    return clause  # type: ignore[no-any-return]
                if stays:
                    assign(s, other, clause)
            if stays:
                previous = watch
            elif previous < 0:
                s.watches[false] = following
            else:
                s.after[previous] = following
            watch = following
    s.counters[WORK] += work
    return -1


def record(s: State, out: Ints, name: int, last: int, base: int) -> int:
    """Write a lemma whose hints end in the clause `last`. The trail from `base` on is searched for the others."""
    header = s.counters[WRITTEN]
    end, count, place, clause = header + 2, 0, s.counters[TRAIL], last
    while clause >= 0:
        s.scratch[count] = clause
        count += 1
        for index in range(s.starts[clause], s.starts[clause + 1]):
            variable = s.literals[index] >> 1
            if not s.seen[variable] and not s.true[s.literals[index]]:
                s.seen[variable] = 1
                if s.settled[variable] >= 0:
                    out[end] = variable
                    end += 1
        clause = -1
        while clause < 0 and place > base:
            place -= 1
            if s.seen[s.trail[place] >> 1]:
                s.seen[s.trail[place] >> 1] = 0
                clause = s.reasons[s.trail[place] >> 1]
    for index in range(header + 2, end):
        s.seen[out[index]] = 0
        out[index] = -s.settled[out[index]]
    for index in range(count):
        out[end + index] = s.scratch[count - 1 - index]
    out[header], out[header + 1] = name, end + count - header - 2
    s.counters[WRITTEN] = end + count
    return 0


def follows(s: State, out: Ints, clause: int) -> int:
    """1 if the lemma's negation leads to a conflict, which is then written; 0 if not; -1 if it is true anyway."""
    base = s.counters[TRAIL]
    for place in range(s.starts[clause], s.starts[clause + 1]):
        if s.true[s.literals[place]]:
            return -1
    for place in range(s.starts[clause], s.starts[clause + 1]):
        if not s.true[s.literals[place] ^ 1]:
            assign(s, s.literals[place] ^ 1, -1)
    conflict = propagate(s)
    if conflict >= 0:
        record(s, out, clause, conflict, base)
    for place in range(base, s.counters[TRAIL]):
        s.true[s.trail[place]] = 0
    s.counters[TRAIL] = s.counters[DONE] = base
    return 1 if conflict >= 0 else 0


def add(s: State, out: Ints, clause: int) -> int:
    """Watch a clause, and settle what it forces. 1 if the empty clause has been written."""
    start, free, base = s.starts[clause], 0, s.counters[TRAIL]
    for place in range(start, s.starts[clause + 1]):
        literal = s.literals[place]
        if s.true[literal]:
            return 0
        if not s.true[literal ^ 1]:
            s.literals[place], s.literals[start + free] = s.literals[start + free], literal
            free += 1
    if free > 1:
        s.live[clause] = 1
        for side in range(2):
            literal = s.literals[start + side]
            s.after[2 * clause + side], s.watches[literal] = s.watches[literal], 2 * clause + side
        return 0
    conflict = clause
    if free:
        assign(s, s.literals[start], clause)
        conflict = propagate(s)
    for place in range(base, s.counters[TRAIL]):
        literal = s.trail[place]
        record(s, out, -literal, s.reasons[literal >> 1], s.counters[TRAIL])
        s.settled[literal >> 1] = literal
    if conflict >= 0:
        record(s, out, EMPTY, conflict, s.counters[TRAIL])
    return 1 if conflict >= 0 else 0


def run(s: State, out: Ints, inputs: int, steps: int, room: int, work: int) -> int:
    """Go on through the steps, until `room` numbers are written or the work is done. The first clauses are given."""
    s.counters[WRITTEN] = s.counters[WORK] = 0
    while s.counters[STEP] < steps:
        if s.counters[WRITTEN] > room or s.counters[WORK] > work:
            return PAUSED
        clause = s.steps[s.counters[STEP]]
        if clause < 0:
            s.live[~clause] = 0
        else:
            status = 1 if clause < inputs else follows(s, out, clause)
            if status == 0:
                return FAILED
            if status == 1 and add(s, out, clause):
                return REFUTED
        s.counters[STEP] += 1
    return FINISHED
