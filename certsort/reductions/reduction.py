"""A reduction is three functions: an instance map, a solution map forward and a solution map back."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import each, pair, show
from certsort.formats.atomic import FileName
from certsort.model.instance import Instance, Lane, as_instance
from certsort.model.outcomes import Refutation
from certsort.reductions.paper.two_two import to_two_two
from certsort.reductions.promises import Promises
from certsort.reductions.sources.grouping import Grouping
from certsort.reductions.sources.hitting_set import HittingSet
from certsort.reductions.sources.satisfiability import Satisfiability
from certsort.reductions.sources.source_problem import SourceProblem

# Refutes the instance of a NO source by following the construction, or gives None. Workers can import it.
Prover = Callable[[Instance, Any, float | None], Refutation | None]

TWO_TWO = "3sat-2-2"
SOURCE_PROBLEMS: dict[str, SourceProblem] = {
    TWO_TWO: Satisfiability(),
    "sat": Satisfiability(),
    "3partition": Grouping(),
    "hitting-set": HittingSet(),
}


@dataclass(frozen=True)
class Reduction:
    """A reduction to a sortation problem.

    instance_map    source -> an instance with a target, or its dict
    forward_map     source, solution -> the lanes of a plan
    back_map        source, lanes -> a solution; it must work for every valid plan
    takes           what the maps are given: "3sat-2-2" (clauses, which are first brought to (2,2) form), "sat" (clauses
                    as they are), "3partition" or "hitting-set"
    """

    instance_map: Callable[[Any], Instance | dict[str, Any]]
    _: KW_ONLY
    forward_map: Callable[[Any, Any], Iterable[Lane]] | None = None
    back_map: Callable[[Any, set[Lane]], Any] | None = None
    takes: str = TWO_TWO
    promises: Promises = field(default_factory=Promises)
    name: str = "the reduction"
    _prover: Prover | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.takes not in SOURCE_PROBLEMS:
            raise BadInput(f"takes: expected one of {', '.join(SOURCE_PROBLEMS)}, not {show(self.takes)}")

    def read(self, path: FileName) -> Any:
        """The source in a file."""
        return SOURCE_PROBLEMS[self.takes].read(path)

    def reduce(self, source: Any) -> Instance:
        given = self._given(source)
        try:
            made = self.instance_map(given)
        except (BadInput, MemoryError):
            raise
        except (Exception, SystemExit) as error:  # a map that exits with 0 must not pass for "preserved"
            raise BadInput(f"{self.name} raised {type(error).__name__}: {error}") from error
        try:
            instance = as_instance(made)
        except BadInput as error:
            raise BadInput(f"{self.name} did not return an instance: {error}") from None
        if instance.target is None:
            raise BadInput(f"{self.name} returned an instance without a target, which asks no yes-or-no question")
        return instance

    def forward(self, source: Any, solution: Any) -> set[Lane]:
        """From a solution of the source to the lanes of a plan."""
        if self.forward_map is None:
            raise BadInput(f"{self.name} has no map forward")
        if self.takes == TWO_TWO:
            solution = to_two_two(self._parsed(source)).forward(solution)
        try:
            return set(each("lanes", list(self.forward_map(self._given(source), deepcopy(solution))), pair))
        except Rejected as error:
            raise BadInput(str(error)) from None

    def back(self, source: Any, lanes: Iterable[Iterable[str]]) -> Any:
        """From the lanes of any valid plan to a solution of the source."""
        if self.back_map is None:
            raise BadInput(f"{self.name} has no map back")
        solution = self.back_map(self._given(source), {(tail, head) for tail, head in lanes})
        return to_two_two(self._parsed(source)).back(solution) if self.takes == TWO_TWO else solution

    def _parsed(self, source: Any) -> Any:
        """A fresh copy each time, so a map may change what it is given."""
        return SOURCE_PROBLEMS[self.takes].source(source)

    def _given(self, source: Any) -> Any:
        source = self._parsed(source)
        if self.takes != TWO_TWO:
            return source
        require_room(100 * SOURCE_PROBLEMS[TWO_TWO].size(source))
        return to_two_two(source).clauses


def require_room(steps: int) -> None:
    """A few digits in a source can ask for an enormous instance."""
    if steps > limit("WORK"):
        raise BadInput(str(over_limit("WORK", "steps of work in building the reduced instance")))
