"""What a theorem says about every instance that its reduction makes."""

from collections.abc import Callable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from typing import Any, Literal

from certsort.checker import BadInput
from certsort.checker.reading import arrows, show
from certsort.model.instance import SPP, Instance
from certsort.reductions.users_code import call

SHAPES = "tree", "star", "dag"


@dataclass(frozen=True, kw_only=True)
class Promises:
    """Degree, tree and star are those of the network without its directions. None promises nothing."""

    target: int | Callable[[Any], int] | None = None  # or a function of the source
    path_length: int | None = None  # at most; for MD-SPP, the edges of the longest route
    degree: int | None = None  # at most
    shape: Literal["tree", "star", "dag"] | Callable[[Instance], object] | None = None  # or any test of the instance

    def __post_init__(self) -> None:
        if not (self.shape is None or callable(self.shape) or self.shape in SHAPES):
            raise BadInput(f"shape: expected {', '.join(SHAPES)} or a function of the instance, not {show(self.shape)}")
        for name in "target", "path_length", "degree":
            value = getattr(self, name)
            if not (value is None or isinstance(value, Real) or (name == "target" and callable(value))):
                raise BadInput(f"{name}: expected a number, not {show(value)}")

    def broken_by(self, instance: Instance, source: Any) -> list[str]:
        """A sentence for each promise that the instance does not keep."""
        faults = []
        target = call("the promised target", self.target, source) if callable(self.target) else self.target
        if target is not None and instance.target != target:
            faults.append(f"the target is {instance.target}, and {target} is promised")
        if target is not None and instance.capacities:
            faults.append(f"some facilities have their own capacities, and the target {target} is promised for all")
        length = instance.path_length
        if instance.problem == SPP:
            length = max((len(commodity.route) - 1 for commodity in instance.commodities), default=0)
        if self.path_length is not None and (length is None or length > self.path_length):
            faults.append(f"the path length is {length or 'unbounded'}, and at most {self.path_length} is promised")
        neighbours: dict[str, set[str]] = {facility: set() for facility in instance.facilities}
        for tail, head in instance.edges:
            neighbours[tail].add(head)
            neighbours[head].add(tail)
        degrees = {facility: len(others) for facility, others in neighbours.items()}
        if self.degree is not None and (most := max(degrees.values(), default=0)) > self.degree:
            busiest = max(degrees, key=degrees.__getitem__)
            faults.append(f"{busiest!r} has degree {most}, and at most {self.degree} is promised")
        if callable(self.shape):
            if not call("the promised shape", self.shape, instance):
                faults.append(f"the instance fails the promised test {getattr(self.shape, '__name__', 'of its shape')}")
        elif self.shape == "dag":
            if cycle := _cycle(instance):
                faults.append(f"the network is not a dag: it has the cycle {arrows(cycle)}")
        elif self.shape is not None:
            inner = sum(degree > 1 for degree in degrees.values())
            if not _is_tree(neighbours) or (self.shape == "star" and inner > 1):
                faults.append(f"the network is not a {self.shape}")
        return faults


def _cycle(instance: Instance) -> tuple[str, ...]:
    order: TopologicalSorter[str] = TopologicalSorter()
    for tail, head in instance.edges:
        order.add(head, tail)
    try:
        order.prepare()
    except CycleError as error:
        return tuple(error.args[1])
    return ()


def _is_tree(neighbours: dict[str, set[str]]) -> bool:
    reached = list(neighbours)[:1]
    seen = set(reached)
    for facility in reached:
        reached += neighbours[facility] - seen
        seen |= neighbours[facility]
    return not neighbours or (len(seen) == len(neighbours) == sum(map(len, neighbours.values())) // 2 + 1)
