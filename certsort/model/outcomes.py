"""What methods find. None of it is believed until the checker has verified it."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from certsort.model.instance import Commodity, Instance, Lane, Path

TARGET, EXTRA = OBJECTIVES = ("target", "extra")  # what may be minimised; a value of it is a level


@dataclass(frozen=True)
class Plan:
    """A YES: lanes that serve every commodity. `witnesses`, if the search has it, gives each with its base path."""

    lanes: frozenset[Lane]
    witnesses: Callable[[], dict[Path, Path]] | None = field(default=None, compare=False, repr=False)
    search: str = field(default="", compare=False)  # which found it

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self.lanes, self.witnesses and self.witnesses().copy, self.search)


@dataclass(frozen=True)
class NoPlan:
    """An unchecked NO. The core, where the method knows one, is a subset of the commodities that has no plan either.

    `proof` is a rule that refutes the core, where the method writes its own.
    """

    core: tuple[Commodity, ...] | None = None
    proof: dict[str, Any] | None = None


@dataclass(frozen=True)
class Refutation:
    """A NO with its proof: `data` is the "refutation" of a certificate.

    Where the extra is minimised, searches write that in place of the target, and `proofs.certificates` moves it.
    """

    data: dict[str, Any]
    search: str = field(default="", compare=False)

    @property
    def target(self) -> int | None:
        """The target that it refutes; None for every target."""
        target: int | None = self.data["target"]
        return target


def target_met(instance: Instance, lanes: Iterable[Lane]) -> int | None:
    """The least target that these lanes meet, or None if they exceed a capacity."""
    lanes_out = Counter(map(itemgetter(0), lanes))
    for facility, capacity in instance.capacities.items():
        count = lanes_out.pop(facility, 0)
        if capacity is not None and count > capacity:
            return None
    return max(lanes_out.values(), default=0)


def added(instance: Instance, lanes: Iterable[Lane], target: int | None) -> dict[str, int]:
    """The lanes beyond each facility's sort points, where it has any such, the most first."""
    limits = {tail: (count, instance.sort_points(tail, target)) for tail, count in Counter(t for t, _ in lanes).items()}
    over = {tail: count - most for tail, (count, most) in limits.items() if most is not None and count > most}
    return dict(sorted(over.items(), key=lambda item: (-item[1], item[0])))


def level_met(instance: Instance, lanes: frozenset[Lane], minimize: str) -> int | None:
    """The least target or extra that these lanes meet; None if they break a limit, or a lane's being fixed."""
    if not lanes.issuperset(instance.required) or not lanes.isdisjoint(instance.forbidden):
        return None
    if minimize == TARGET:
        return target_met(instance, lanes)
    more = added(instance, lanes, instance.target)
    fits = all(room is None or more.get(name, 0) <= room for name, room in instance.room.items())
    return sum(more.values()) if fits else None
