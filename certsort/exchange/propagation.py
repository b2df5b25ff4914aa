"""Unit propagation with two watched literals, which writes down its reasons.

Variable v has the literals 2v and 2v + 1. Clause c has two watches, 2c and 2c + 1, on its first two literals, and the
watches of a literal form a linked list. Whatever follows without assumptions becomes a unit lemma of its own, so that
no lemma repeats its derivation.

The output is a run of records: the clause, the count of hints, and the hints. A clause is its number, -literal for a
unit lemma, or -1 for the empty clause.
"""

from collections.abc import Sequence

from certsort.engines.compiled.arrays import Ints, Longs, copy_ints, ints, longs

PAUSED = 0
REFUTED = 1
FAILED = 2
FINISHED = 3
EMPTY = -1


class Propagation:
    inputs: int  # the first clauses, which are given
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
    out: Ints
    step: int
    assigned: int  # the length of the trail
    done: int  # how much of it is propagated
    written: int
    work: int

    def __init__(self, clauses: list[Sequence[int]], inputs: int, variables: int, steps: list[int]) -> None:
        self.inputs, self.literals, self.starts = inputs, ints(sum(map(len, clauses))), longs(len(clauses) + 1)
        count: int = 0
        literal: int
        for clause in range(len(clauses)):
            for literal in clauses[clause]:
                self.literals[count] = 2 * literal if literal > 0 else 1 - 2 * literal
                count += 1
            self.starts[clause + 1] = count
        self.steps, self.live, self.after = ints(len(steps)), ints(len(clauses)), ints(2 * len(clauses), -1)
        for step in range(len(steps)):
            self.steps[step] = steps[step]
        size = variables + 1
        self.watches, self.true, self.reasons, self.settled = (
            ints(2 * size, -1),
            ints(2 * size),
            ints(size, -1),
            ints(size, -1),
        )
        self.seen, self.trail, self.scratch, self.out = ints(size), ints(size), ints(size), ints(0)
        self.step = self.assigned = self.done = self.written = self.work = 0

    def _assign(self, literal: int, reason: int) -> None:
        self.true[literal] = 1
        self.reasons[literal >> 1] = reason
        self.trail[self.assigned] = literal
        self.assigned += 1

    def _propagate(self) -> int:
        """A clause whose literals are all false, or -1."""
        work = 0
        while self.done < self.assigned:
            false = self.trail[self.done] ^ 1
            self.done += 1
            previous, watch = -1, self.watches[false]
            while watch >= 0:
                work += 1
                clause, following = watch >> 1, self.after[watch]
                start, stays = self.starts[clause], self.live[clause] != 0
                other = self.literals[start + (~watch & 1)]
                if stays and not self.true[other]:
                    for place in range(start + 2, self.starts[clause + 1]):
                        literal = self.literals[place]
                        if not self.true[literal ^ 1]:
                            self.literals[place], self.literals[start + (watch & 1)] = false, literal
                            self.after[watch], self.watches[literal] = self.watches[literal], watch
                            stays = False
                            break
                    if stays and self.true[other ^ 1]:
                        self.work += work
                        return clause
                    if stays:
                        self._assign(other, clause)
                if stays:
                    previous = watch
                elif previous < 0:
                    self.watches[false] = following
                else:
                    self.after[previous] = following
                watch = following
        self.work += work
        return -1

    def _record(self, name: int, last: int, base: int) -> None:
        """Write a lemma whose hints end in the clause `last`. The trail from `base` on is searched for the others."""
        header = self.written
        end, count, place, clause = header + 2, 0, self.assigned, last
        while clause >= 0:
            self.scratch[count] = clause
            count += 1
            for index in range(self.starts[clause], self.starts[clause + 1]):
                variable = self.literals[index] >> 1
                if not self.seen[variable] and not self.true[self.literals[index]]:
                    self.seen[variable] = 1
                    if self.settled[variable] >= 0:
                        self.out[end] = variable
                        end += 1
            clause = -1
            while clause < 0 and place > base:
                place -= 1
                if self.seen[self.trail[place] >> 1]:
                    self.seen[self.trail[place] >> 1] = 0
                    clause = self.reasons[self.trail[place] >> 1]
        for index in range(header + 2, end):
            self.seen[self.out[index]] = 0
            self.out[index] = -self.settled[self.out[index]]
        for index in range(count):
            self.out[end + index] = self.scratch[count - 1 - index]
        self.out[header], self.out[header + 1] = name, end + count - header - 2
        self.written = end + count

    def _follows(self, clause: int) -> int:
        """1 if the lemma's negation leads to a conflict, which is then written; 0 if not; -1 if it is true anyway."""
        base = self.assigned
        for place in range(self.starts[clause], self.starts[clause + 1]):
            if self.true[self.literals[place]]:
                return -1
        for place in range(self.starts[clause], self.starts[clause + 1]):
            if not self.true[self.literals[place] ^ 1]:
                self._assign(self.literals[place] ^ 1, -1)
        conflict = self._propagate()
        if conflict >= 0:
            self._record(clause, conflict, base)
        for place in range(base, self.assigned):
            self.true[self.trail[place]] = 0
        self.assigned = self.done = base
        return 1 if conflict >= 0 else 0

    def _add(self, clause: int) -> int:
        """Watch a clause, and settle what it forces. 1 if the empty clause has been written."""
        start, free, base = self.starts[clause], 0, self.assigned
        for place in range(start, self.starts[clause + 1]):
            literal = self.literals[place]
            if self.true[literal]:
                return 0
            if not self.true[literal ^ 1]:
                self.literals[place], self.literals[start + free] = self.literals[start + free], literal
                free += 1
        if free > 1:
            self.live[clause] = 1
            for side in range(2):
                literal = self.literals[start + side]
                self.after[2 * clause + side], self.watches[literal] = self.watches[literal], 2 * clause + side
            return 0
        conflict = clause
        if free:
            self._assign(self.literals[start], clause)
            conflict = self._propagate()
        for place in range(base, self.assigned):
            literal = self.trail[place]
            self._record(-literal, self.reasons[literal >> 1], self.assigned)
            self.settled[literal >> 1] = literal
        if conflict >= 0:
            self._record(EMPTY, conflict, self.assigned)
        return 1 if conflict >= 0 else 0

    def run(self, work: int) -> int:
        """Go on through the steps, until the work is done."""
        self.work = 0
        while self.step < len(self.steps):
            if self.work > work:
                return PAUSED
            # One step writes a lemma, and then at most a unit lemma for each variable, with a hint for each literal.
            if self.written + len(self.literals) + 6 * len(self.seen) + 8 > len(self.out):
                self.out = copy_ints(self.out, 2 * self.written + len(self.literals) + 6 * len(self.seen) + 8)
            clause = self.steps[self.step]
            if clause < 0:
                self.live[~clause] = 0
            else:
                status = 1 if clause < self.inputs else self._follows(clause)
                if status == 0:
                    return FAILED
                if status == 1 and self._add(clause):
                    return REFUTED
            self.step += 1
        return FINISHED

    def needed(self) -> list[tuple[int, list[int]]]:
        """The records that the empty clause needs, and that one last."""
        headers, names, kept = [], {EMPTY}, []
        place: int = 0
        while place < self.written:
            headers.append(place)
            place += 2 + self.out[place + 1]
        for place in reversed(headers):
            if self.out[place] in names:
                hints = [self.out[entry] for entry in range(place + 2, place + 2 + self.out[place + 1])]
                kept.append((self.out[place], hints))
                names.update(hints)
        return kept[::-1]
