"""The public way to add a problem that reductions start from, and what the validator makes of it."""

import json
import operator
import random
import time
from collections.abc import Iterable, Iterator
from copy import deepcopy
from itertools import islice
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.reading import show
from certsort.formats.atomic import FileName
from certsort.reductions.sources.parts import Part
from certsort.reductions.sources.problem import DECIDED, Posed, Problem, read_json
from certsort.reductions.sources.satisfiability import Satisfiability
from certsort.reductions.users_code import call

TRIES = 50  # random sources, in the search for one with a given answer
STEPS = 100  # the most of `smaller` that are looked at, and that are taken in a row


class SourceProblem:
    """A problem that a reduction starts from. Subclass it, and give an object of your class as a Reduction's `takes`.

    Write `solves`, and either `cnf` with `decode`, or `search`. `generate` lets the validator make its own sources, and
    `smaller` lets it move them to the edge between YES and NO, report coverage, and shrink a broken one.
    A source is any object that `copy.deepcopy` can copy.
    """

    suffix = ".json"  # of a saved source

    def read(self, path: FileName) -> Any:
        """The source in a file. By default the file is JSON."""
        return read_json(path)

    def text(self, source: Any) -> str:
        """What `read` would read back."""
        return json.dumps(source, ensure_ascii=False) + "\n"

    def cnf(self, source: Any) -> Iterable[Iterable[int]] | None:
        """Clauses that have a model exactly if the source is a YES. A NO then gets a proof, which is verified."""
        return None

    def decode(self, source: Any, true: set[int]) -> Any:
        """The solution for a model of `cnf`, in which just these variables are true."""
        raise BadInput(f"{type(self).__name__} has `cnf`, so it needs `decode` too")

    def search(self, source: Any) -> Any:
        """In place of `cnf`: a solution, or None if there is none. That None is taken on trust."""
        raise BadInput(f"{type(self).__name__} needs `cnf` or `search`")

    def solves(self, source: Any, solution: Any) -> bool:
        """Is this a solution? Straight from the problem's definition."""
        raise BadInput(f"{type(self).__name__} needs `solves`")

    def generate(self, rng: random.Random) -> Any:
        """A small random source. Both answers should come up."""
        raise BadInput(f"{type(self).__name__} has no `generate`, so give some sources")

    def smaller(self, source: Any) -> Iterable[Any]:
        """The sources that lack one part of this one, in the order of the parts; and last, those with a lower bound."""
        return ()


class Supplied(Problem):
    """A user's problem. Its methods get copies, and what they raise becomes BadInput."""

    small_size = 0
    draws = 2

    def __init__(self, own: SourceProblem) -> None:
        self.own, self.suffix, self.name = own, own.suffix, type(own).__name__

    def ask(self, method: str, *arguments: Any) -> Any:
        return call(f"{self.name}.{method}", getattr(self.own, method), *map(deepcopy, arguments))

    def parse(self, data: Any) -> Any:
        return call(f"copying a source of {self.name}", deepcopy, data)

    def read(self, path: FileName) -> Any:
        try:
            return self.ask("read", path)
        except BadInput as error:
            raise BadInput(f"{path}: {str(error).removeprefix(f'{path}: ')}") from error.__cause__

    def text(self, source: Any) -> str:
        try:
            return str(self.ask("text", source))
        except BadInput:
            if type(self.own).text is SourceProblem.text:
                raise BadInput(f"{self.name} needs `text` and `read`, since its sources are not JSON data") from None
            raise

    def plain(self, source: Any) -> Any:
        try:
            return json.loads(json.dumps(source))
        except (TypeError, ValueError):
            return repr(source) if type(self.own).text is SourceProblem.text else self.text(source)

    def clauses(self, source: Any) -> list[list[int]] | None:
        def listed() -> list[list[int]] | None:
            given = self.own.cnf(deepcopy(source))
            return None if given is None else [list(map(operator.index, clause)) for clause in given]

        clauses = call(f"{self.name}.cnf", listed)
        if any(0 in clause for clause in clauses or ()):
            raise BadInput(f"{self.name}.cnf gave the literal 0; number the variables from 1")
        return clauses

    def search(self, source: Any) -> Any:
        return self.ask("search", source)

    def answer(self, source: Any, deadline: float | None = None) -> str:
        clauses = self.clauses(source)
        return super().answer(source) if clauses is None else Satisfiability().answer(clauses, deadline)

    def pose(self, source: Any) -> Posed:
        clauses = self.clauses(source)
        return Posed(DECIDED, super().answer(source)) if clauses is None else Posed("sat", clauses)

    def confirm(self, source: Any, posed: Posed, evidence: dict[str, Any]) -> tuple[str, Any]:
        if posed.takes == DECIDED:
            if evidence["answer"] != posed.data:
                raise Rejected("the answer for the source is not that of its search")
            answer, solution, maker = posed.data, self.search(source), "search"
        else:
            answer, model = Satisfiability().confirm(posed.data, posed, evidence)
            true = {variable for variable, value in (model or {}).items() if value}
            solution, maker = self.ask("decode", source, true) if answer == "yes" else None, "decode"
        if answer == "yes" and not self.solves(source, solution):
            raise BadInput(f"{self.name}.{maker} gave {show(solution)}, which {self.name}.solves rejects")
        return answer, solution

    def solves(self, source: Any, solution: Any) -> bool:
        return bool(call(f"{self.name}.solves", self.own.solves, deepcopy(source), solution))

    def small(self, size: int) -> Iterator[Any]:
        return iter(())

    def drawn(self, rng: random.Random) -> Any:
        return call(f"{self.name}.generate", self.own.generate, rng)

    def sample(self, rng: random.Random, answer: bool) -> Any:
        """If that answer does not come up, the run's summary says so."""
        for _ in range(TRIES):
            if self.answer(source := self.drawn(rng)) == ("yes" if answer else "no"):
                break
        return source

    def edge(self, rng: random.Random, answer: bool) -> Any:
        """Go down by first steps that keep the answer. Take the source where most steps change it, or such a step."""
        for _ in range(TRIES):
            source = best = self.drawn(rng)
            own, across = self.answer(source), list[Any]()
            for _ in range(STEPS):
                steps = [(step, self.answer(step) == own) for step in islice(self.smaller(source), STEPS)]
                if len(changed := [step for step, same in steps if not same]) > len(across):
                    best, across = source, changed
                if len(changed) == len(steps):
                    break
                source = next(step for step, same in steps if same)
            if own == ("yes" if answer else "no") and (across or not any(True for _ in self.smaller(best))):
                return best
            if across:
                return rng.choice(across)
        return best

    def parts(self, source: Any, answer: bool) -> list[Part]:
        steps, other = list(islice(self.smaller(source), STEPS)), "no" if answer else "yes"
        return [
            Part("steps of `smaller`", place, len(steps), "", self.answer(step, time.monotonic() + 1) == other)
            for place, step in enumerate(steps)
        ]

    def smaller(self, source: Any) -> Iterator[Any]:
        what, end = f"{self.name}.smaller", object()
        steps = call(what, iter, self.ask("smaller", source))
        while (step := call(what, next, steps, end)) is not end:
            yield deepcopy(step)  # a generator may go on to change what it gave

    def size(self, source: Any) -> int:
        return 0
