"""A reduction is three functions: an instance map, a solution map forward and a solution map back."""

from collections.abc import Callable, Hashable, Iterable
from copy import deepcopy
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from certsort.checker import BadInput, Rejected
from certsort.checker.limits import limit, over_limit
from certsort.checker.reading import each, pair, show
from certsort.formats.atomic import FileName
from certsort.model.instance import Commodity, Instance, Lane, as_instance
from certsort.reductions.paper.two_two import to_two_two
from certsort.reductions.promises import Promises
from certsort.reductions.sources.grouping import Grouping
from certsort.reductions.sources.hitting_set import HittingSet
from certsort.reductions.sources.problem import Problem
from certsort.reductions.sources.satisfiability import Satisfiability
from certsort.reductions.sources.source_problem import SourceProblem, Supplied
from certsort.reductions.users_code import call

TWO_TWO = "3sat-2-2"
SOURCE_PROBLEMS: dict[str, Problem] = {
    TWO_TWO: Satisfiability(two_two=True),
    "sat": Satisfiability(),
    "3partition": Grouping(),
    "hitting-set": HittingSet(),
}


@dataclass(frozen=True)
class Reduction:
    """A reduction to a sortation problem.

    instance_map    source -> an instance with a target, or its dict; it declines a source by raising MethodDoesNotFit
    forward_map     source, solution -> the lanes of a plan
    back_map        source, lanes -> a solution; it must work for every valid plan
    takes           what the maps are given: "3sat-2-2" (clauses, which are first brought to (2,2) form), "sat" (clauses
                    as they are), "3partition", "hitting-set", or the sources of your own SourceProblem
    gadget_of       commodity -> the name of its gadget; without it, the gadgets are found from the instance
    """

    instance_map: Callable[[Any], Instance | dict[str, Any]]
    _: KW_ONLY
    forward_map: Callable[[Any, Any], Iterable[Lane]] | None = None
    back_map: Callable[[Any, set[Lane]], Any] | None = None
    takes: str | SourceProblem = TWO_TWO
    promises: Promises = field(default_factory=Promises)
    name: str = "the reduction"
    gadget_of: Callable[[Commodity], Hashable] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.takes, SourceProblem) and self.takes not in list(SOURCE_PROBLEMS):
            expected = f"{', '.join(SOURCE_PROBLEMS)}, or an object of a subclass of SourceProblem"
            raise BadInput(f"takes: expected one of {expected}, not {show(self.takes)}")

    def read(self, path: FileName) -> Any:
        """The source in a file."""
        return problem_of(self).read(path)

    def reduce(self, source: Any, *, verified: bool = False) -> Instance:
        """With `verified`, confirm that the instance is, but for names, the output of the function proved in Coq.

        Then it raises Disagreement if they differ, and BadInput if this reduction has no theorem.
        """
        if verified:
            from certsort.reductions.confirmation import confirm, program_for

            program_for(self.name)
            source = problem_of(self).source(source)
            confirm(self.name, source, instance := self.reduce(source))
            return instance
        made = call(self.name, self.instance_map, received(self, source))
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
            solution = to_two_two(problem_of(self).source(source)).forward(solution)
        try:
            return set(each("lanes", list(self.forward_map(received(self, source), deepcopy(solution))), pair))
        except Rejected as error:
            raise BadInput(str(error)) from None

    def back(self, source: Any, lanes: Iterable[Iterable[str]]) -> Any:
        """From the lanes of any valid plan to a solution of the source."""
        if self.back_map is None:
            raise BadInput(f"{self.name} has no map back")
        solution = self.back_map(received(self, source), {(tail, head) for tail, head in lanes})
        return to_two_two(problem_of(self).source(source)).back(solution) if self.takes == TWO_TWO else solution


def problem_of(reduction: Reduction) -> Problem:
    takes = reduction.takes
    return Supplied(takes) if isinstance(takes, SourceProblem) else SOURCE_PROBLEMS[takes]


def received(reduction: Reduction, source: Any) -> Any:
    """The source as the maps get it. It is a fresh copy each time, so a map may change it."""
    source = problem_of(reduction).source(source)
    if reduction.takes != TWO_TWO:
        return source
    require_room(100 * SOURCE_PROBLEMS[TWO_TWO].size(source))
    return to_two_two(source).clauses


def gadget_names(reduction: Reduction, instance: Instance) -> list[str] | None:
    """Each commodity's gadget, if the reduction names them."""
    if (gadget_of := reduction.gadget_of) is None:
        return None
    return call(f"gadget_of of {reduction.name}", lambda: [str(gadget_of(item)) for item in instance.commodities])


def time_for_maps(reduction: Reduction, time_limit: float | None) -> float | None:
    """The paper's maps are never stopped: they take linear time, and a run that is out of time still shows them."""
    maps = reduction.instance_map, reduction.forward_map, reduction.back_map, reduction.gadget_of
    modules = {getattr(getattr(one, "func", one), "__module__", None) for one in maps if one is not None}
    ours = isinstance(reduction.takes, str) and all(str(m).startswith("certsort.reductions.paper.") for m in modules)
    return None if ours else time_limit


def require_room(steps: int) -> None:
    """A few digits in a source can ask for an enormous instance."""
    if steps > limit("WORK"):
        raise BadInput(str(over_limit("WORK", "steps of work in building the reduced instance")))
