"""A counting proof as arithmetic that can be shown: what each blocker needs, and what each facility can supply."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from certsort.checker.blockers import read_blocker
from certsort.checker.instance import read_commodities
from certsort.checker.network import Network
from certsort.model.instance import Commodity, Instance, Lane
from certsort.proofs.refutations import Blocker, counting_refutation
from certsort.proofs.witnesses import Unmetered


class Need(NamedTuple):
    """A blocker with its lanes listed: every plan holds one of them."""

    blocker: Blocker
    lanes: frozenset[Lane]


class Supply(NamedTuple):
    facility: str
    sort_points: int | None
    loads: list[int]  # of the lanes out of it that meet some need, heaviest first

    @property
    def amount(self) -> int:
        return sum(self.loads[: self.sort_points])

    @property
    def binding(self) -> bool:
        """Would one more sort point here supply more?"""
        return self.sort_points is not None and self.sort_points < len(self.loads)


class Count:
    def __init__(self, instance: Instance, target: int | None, weights: Mapping[Need, int]) -> None:
        self.instance, self.target, self.weights = instance, target, weights
        self.demand = sum(weights.values())
        self.core = list(dict.fromkeys(need.blocker.commodity for need in weights))

    @cached_property
    def supplies(self) -> list[Supply]:
        """The largest first."""
        load: Counter[Lane] = Counter()
        for need, weight in self.weights.items():
            for lane in need.lanes:
                load[lane] += weight
        loads: dict[str, list[int]] = {}
        for (tail, _), amount in load.most_common():
            loads.setdefault(tail, []).append(amount)
        supplies = [Supply(tail, self.instance.sort_points(tail, self.target), loads[tail]) for tail in loads]
        return sorted(supplies, key=lambda supply: (-supply.amount, supply.facility))

    @property
    def supply(self) -> int:
        return sum(supply.amount for supply in self.supplies)

    @property
    def proves(self) -> bool:
        return self.demand > self.supply

    @property
    def heaviest(self) -> int:
        return max(self.weights.values())

    def refutation(self) -> dict[str, Any]:
        weighted = ((need.blocker, weight) for need, weight in self.weights.items())
        return counting_refutation(self.target, weighted).data


def effort(count: Count) -> int:
    """Roughly, the reader's work. Weights are much harder to follow than more of the same."""
    weighing = 1 if count.heaviest == 1 else 2 + count.heaviest.bit_length()
    return len(count.weights) * weighing * (2 + len(count.supplies))


def core_of(instance: Instance, refutation: dict[str, Any]) -> tuple[Commodity, ...]:
    return read_commodities("core", refutation["core"], instance.problem, None)


def leaves(proof: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The proofs of the cases, under any splits."""
    pending = [proof]
    while pending:
        rule = pending.pop()
        if rule["rule"] == "split":
            pending += [rule["more"], rule["at_most"]]
        else:
            yield rule


def needs_of(instance: Instance, refutation: dict[str, Any]) -> dict[Need, int]:
    """The blockers of a verified refutation, from all its cases, with their weights. After steps none need hold."""
    if refutation.get("steps"):
        return {}
    network, core = Network(instance, Unmetered()), core_of(instance, refutation)
    weights: dict[Need, int] = {}
    for leaf in leaves(refutation["proof"]):
        for data in leaf.get("blockers", ()):
            listed = read_blocker(network, core, data, ("weight",) if "weight" in data else ())
            cut = tuple(map(str, data.get("cut", ())))
            arrivals = tuple((str(name), edges) for name, edges in data.get("arrivals", {}).items())
            lanes = () if cut or arrivals else tuple(sorted(listed))
            need = Need(Blocker(core[data["commodity"]], cut, lanes, arrivals), frozenset(listed))
            weights[need] = weights.get(need, 0) + data.get("weight", 1)
    return weights


def count_of(instance: Instance, refutation: dict[str, Any]) -> Count | None:
    """The refutation as one count, if that is what it is."""
    if refutation["proof"]["rule"] != "counting" or refutation.get("steps"):
        return None
    return Count(instance, refutation["target"], needs_of(instance, refutation))
