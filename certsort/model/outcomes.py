"""What methods find. None of it is believed until the checker has verified it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from certsort.model.instance import Commodity, Instance, Lane


@dataclass(frozen=True)
class Plan:
    """A YES: lanes that serve every commodity. The witnesses are found later."""

    lanes: frozenset[Lane]


@dataclass(frozen=True)
class NoPlan:
    """An unchecked NO. The core, where the method knows one, is a subset of the commodities that has no plan either.

    `proof` is a rule that refutes the core, where the method writes its own.
    """

    core: tuple[Commodity, ...] | None = None
    proof: dict[str, Any] | None = None


@dataclass(frozen=True)
class Refutation:
    """A NO with its proof: `data` is the "refutation" of a certificate."""

    data: dict[str, Any]

    @property
    def target(self) -> int | None:
        """The target that it refutes; None for every target."""
        target: int | None = self.data["target"]
        return target


def target_met(instance: Instance, lanes: Iterable[Lane]) -> int | None:
    """The least target that these lanes meet, or None if they exceed a capacity."""
    lanes_out = Counter(tail for tail, _ in lanes)
    for facility, capacity in instance.capacities.items():
        count = lanes_out.pop(facility, 0)
        if capacity is not None and count > capacity:
            return None
    return max(lanes_out.values(), default=0)
