"""Writing refutations: blockers name their commodity, and the core collects those that are named."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from certsort.model.instance import Commodity, Lane, commodity_dict
from certsort.model.outcomes import NoPlan, Refutation


class Blocker(NamedTuple):
    """Every witness of the commodity leaves the cut, gets ahead of the arrivals, or takes one of the lanes."""

    commodity: Commodity
    cut: tuple[str, ...] = ()
    lanes: tuple[Lane, ...] = ()
    arrivals: tuple[tuple[str, int], ...] = ()


class Core:
    def __init__(self, fixed: bool = False) -> None:
        """`fixed` lets its counting proofs rely on the required and the forbidden lanes."""
        self._fixed = {"fixed": True} if fixed else {}
        self._numbers: dict[Commodity, int] = {}

    def number(self, commodity: Commodity) -> int:
        return self._numbers.setdefault(commodity, len(self._numbers))

    def blocker(self, blocker: Blocker) -> dict[str, Any]:
        if blocker.arrivals:
            return {"commodity": self.number(blocker.commodity), "arrivals": dict(blocker.arrivals)}
        if blocker.cut:
            return {"commodity": self.number(blocker.commodity), "cut": list(blocker.cut)}
        return {"commodity": self.number(blocker.commodity), "lanes": list(map(list, blocker.lanes))}

    def counting(self, weighted: Iterable[tuple[Blocker, int]]) -> dict[str, Any]:
        blockers = [self.blocker(item) | {"weight": weight} for item, weight in weighted]
        return {"rule": "counting", "blockers": blockers} | self._fixed

    def refutation(self, target: int | None, proof: dict[str, Any]) -> Refutation:
        return Refutation({"target": target, "core": list(map(commodity_dict, self._numbers)), "proof": proof})


def own_refutation(target: int | None, verdict: NoPlan) -> Refutation | None:
    """The refutation that a method wrote for its NO, if it wrote one."""
    if verdict.core is None or verdict.proof is None or target is None:
        return None
    return Refutation({"target": target, "core": list(map(commodity_dict, verdict.core)), "proof": verdict.proof})


def counting_refutation(target: int | None, weighted: Iterable[tuple[Blocker, int]], fixed: bool = False) -> Refutation:
    core = Core(fixed)
    return core.refutation(target, core.counting(weighted))
