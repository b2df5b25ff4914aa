"""Hypothesis strategies for instances, of the same shapes as `certsort fuzz` draws.

>>> from hypothesis import given
>>> import certsort
>>> @given(questions(instances(problem="md-spp", shape="tree")))
... def test_sat_is_right(question):
...     assert certsort.decide(question.instance, "sat") == question.answer
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from hypothesis import strategies

from certsort.engines.methods import smt
from certsort.fuzz.instances.options import chosen
from certsort.fuzz.instances.shapes import SHAPES, Dice
from certsort.fuzz.scope import SIZE, Space
from certsort.model.instance import PROBLEMS, Instance

__all__ = ["SHAPES", "Question", "instances", "questions"]


class Question(NamedTuple):
    """An instance with a target, and whether Z3 finds that it has a plan."""

    instance: Instance
    answer: bool

    def __repr__(self) -> str:
        return f"Question(Instance.from_dict({self.instance.to_dict()}), {self.answer})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


def instances(
    *,
    problem: str | Iterable[str] | None = None,
    shape: str | Iterable[str] | None = None,
    facilities: int = SIZE[0],
    commodities: int = SIZE[1],
    capacities: bool = False,
) -> strategies.SearchStrategy[Instance]:
    """Instances without a target, with at most so many facilities and commodities.

    `problem` and `shape` each take one name or several; by default all. SHAPES lists the shapes.
    """
    space = Space(
        problems=chosen("problem", problem, PROBLEMS),
        shapes=chosen("shape", shape, SHAPES),
        facilities=facilities,
        commodities=commodities,
        capacities=capacities,
    )

    @strategies.composite
    def instance(draw: strategies.DrawFn) -> Instance:
        return space.draw(Dice(lambda count: draw(strategies.integers(0, count - 1))))

    return instance()


def questions(source: strategies.SearchStrategy[Instance] | None = None) -> strategies.SearchStrategy[Question]:
    """Each instance at its least target or just below it. One that no target suits is asked at 0 to 3."""

    def ask(instance: Instance) -> strategies.SearchStrategy[Question]:
        least = smt.least_target(instance)
        targets = range(4) if least is None else range(max(0, least - 1), least + 1)
        return strategies.sampled_from([Question(instance.with_target(target), target == least) for target in targets])

    return (instances() if source is None else source).flatmap(ask)
