"""A run on a budget of time: the sources grow only while they get settled.

A NO is often far harder than a YES of its size, so each answer grows, and stops, on its own.
"""

import time
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from typing import Any

from certsort.campaigns.executor import Executor
from certsort.reductions.reduction import Reduction, problem_of, time_for_maps
from certsort.reductions.users_code import Stopped, within
from certsort.reductions.validator.evidence import bulk
from certsort.reductions.validator.judging import Case, Validation
from certsort.reductions.validator.validation import prepare, settle

BUDGET = 60.0
# Shares of the budget: for one source, for making the instances, and for one answer before the other has had its turn.
SOURCE, MAKING, ANSWER = 0.25, 0.25, 0.5


class Growth:
    """Validates sources in the order of their instances' sizes."""

    def __init__(self, reduction: Reduction, budget: float, time_limit: float) -> None:
        self.reduction, self.budget, self.time_limit = reduction, budget, min(time_limit, SOURCE * budget)
        self.start = time.monotonic()
        self.answers: dict[str, str] = {}  # of each source by its name; not verified
        self.totals: Counter[str] = Counter()
        self.spent: dict[str, float] = {}
        self.ended: set[str] = set()
        self.settled: dict[str, list[int]] = {"yes": [], "no": []}  # the commodities of their instances
        self.untried = 0

    def run(
        self, sources: Iterable[tuple[str, Any]], executor: Executor, z3: bool
    ) -> Generator[Validation, None, None]:
        cases, last = self._made(sources), time.monotonic()
        with closing(settle(self.reduction, self._in_reach(cases), executor, self.time_limit, z3)) as results:
            for found in results:
                if answer := self.answers.get(found.name):
                    self.spent[answer] = self.spent.get(answer, 0) + time.monotonic() - last
                last = time.monotonic()
                if found.outcome == "unknown" and answer:
                    self.ended.add(answer)
                elif found.outcome == "preserved" and found.instance is not None:
                    self.settled[found.source].append(len(found.instance.commodities))
                yield found

    def _made(self, sources: Iterable[tuple[str, Any]]) -> list[Case | Validation]:
        problem, seconds = problem_of(self.reduction), time_for_maps(self.reduction, self.time_limit)
        cases: list[Case] = []
        declined: list[Validation] = []
        for name, source in sources:
            if cases and time.monotonic() - self.start > MAKING * self.budget:
                self.untried += 1
            elif isinstance(case := prepare(self.reduction, name, source, self.time_limit), Case):
                self.answers[name] = "unknown"
                with suppress(Stopped):
                    self.answers[name] = within(seconds, problem.name, problem.answer, case.source)
                self.totals[self.answers[name]] += 1
                cases.append(case)
            elif case.stopped:  # the map would most likely hang on the next one too
                return [case]
            else:
                declined.append(case)
        return [*declined, *sorted(cases, key=lambda case: (len(case.instance.commodities), bulk(case.instance)))]

    def _in_reach(self, cases: list[Case | Validation]) -> Iterator[Case | Validation]:
        """An answer that has had its share waits until the other has had its turn."""
        waiting = []
        for case in cases:
            if self.spent.get(self.answers.get(case.name, ""), 0) > ANSWER * self.budget:
                waiting.append(case)
            elif self._starts(case):
                yield case
        yield from filter(self._starts, waiting)

    def _starts(self, case: Case | Validation) -> bool:
        is_late = time.monotonic() - self.start > self.budget - self.time_limit
        if isinstance(case, Case) and (is_late or self.answers[case.name] in self.ended):
            self.untried += 1
            return False
        return True

    def is_cut_short(self) -> bool:
        return bool(self.ended or self.untried)

    def reach(self) -> str:
        """How far it got."""
        parts = [
            f"{len(sizes):,} of {self.totals[answer]:,} {answer.upper()} sources"
            + (f", up to {max(sizes):,} commodities" if sizes else "")
            for answer, sizes in self.settled.items()
        ]
        rest = f"; {self.untried:,} not tried; a --budget above {self.budget:g} goes further"
        return f"reached {', and '.join(parts)}{rest if self.is_cut_short() else ''}"
