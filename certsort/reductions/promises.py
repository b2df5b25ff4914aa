"""What a theorem says about every instance that its reduction makes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from certsort.model.instance import SPP, Instance


@dataclass(frozen=True, kw_only=True)
class Promises:
    """Degree and shape are those of the network without its directions. None promises nothing."""

    target: int | Callable[[Any], int] | None = None  # or a function of the source
    path_length: int | None = None  # at most; for MD-SPP, the edges of the longest route
    degree: int | None = None  # at most
    shape: Literal["tree", "star"] | None = None

    def broken_by(self, instance: Instance, source: Any) -> list[str]:
        """A sentence for each promise that the instance does not keep."""
        faults = []
        target = self.target(source) if callable(self.target) else self.target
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
        if self.shape is not None:
            inner = sum(degree > 1 for degree in degrees.values())
            if not _is_tree(neighbours) or (self.shape == "star" and inner > 1):
                faults.append(f"the network is not a {self.shape}")
        return faults


def _is_tree(neighbours: dict[str, set[str]]) -> bool:
    reached = list(neighbours)[:1]
    seen = set(reached)
    for facility in reached:
        reached += neighbours[facility] - seen
        seen |= neighbours[facility]
    return not neighbours or (len(seen) == len(neighbours) == sum(map(len, neighbours.values())) // 2 + 1)
