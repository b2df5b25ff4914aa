"""A counting proof as arithmetic that can be shown: what each blocker needs, and what each facility can supply."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, Self

from certsort.checker.blockers import read_blocker
from certsort.checker.instance import read_commodities
from certsort.checker.network import Network
from certsort.model.instance import Commodity, Instance, Lane
from certsort.proofs.refutations import Blocker, counting_refutation
from certsort.proofs.witnesses import Unmetered


class Need(NamedTuple):
    """A blocker with its lanes listed: every plan holds one of them. Those that are forbidden stand apart."""

    blocker: Blocker
    lanes: frozenset[Lane]
    forbidden: frozenset[Lane] = frozenset()


class Supply(NamedTuple):
    facility: str
    sort_points: int | None  # those that its required lanes leave free
    loads: list[int]  # of the lanes out of it that meet some need, heaviest first

    @property
    def amount(self) -> int:
        return sum(self.loads[: self.sort_points])

    @property
    def binding(self) -> bool:
        """Would one more sort point here supply more?"""
        return self.sort_points is not None and self.sort_points < len(self.loads)


class Limits:
    """What a refutation grants: the sort points at its target, and a pool of `extra` more, or of any number.

    Required lanes take their sort points first. A pool of any number is the same as each facility's whole room.
    """

    def __init__(self, instance: Instance, target: int | None, extra: int | None = 0) -> None:
        self.instance, self.target, self.extra = instance, target, extra
        self.required = Counter(tail for tail, _ in set(instance.required))
        # The required lanes that have no sort point, at each facility.
        self.overflow = {name: -left for name in sorted(self.required) if (left := self._left(name) or 0) < 0}
        self.pool = (extra or 0) - sum(self.overflow.values())

    @classmethod
    def of(cls, instance: Instance, refutation: dict[str, Any]) -> Self:
        return cls(instance, refutation["target"], refutation.get("extra", 0))

    def own(self, facility: str) -> int | None:
        most, room = self.instance.sort_points(facility, self.target), self.instance.room.get(facility)
        if most is None or self.extra is not None:
            return most
        return None if room is None else most + room

    def _left(self, facility: str) -> int | None:
        return None if (most := self.own(facility)) is None else most - self.required[facility]

    def free(self, facility: str) -> int | None:
        return None if (left := self._left(facility)) is None else max(left, 0)

    def room(self, facility: str) -> int | None:
        """How many of the pool it can take."""
        room = 0 if self.extra is None else self.instance.room.get(facility)
        return None if room is None else room - self.overflow.get(facility, 0)


class Count:
    def __init__(self, limits: Limits, weights: Mapping[Need, int]) -> None:
        self.limits, self.weights = limits, weights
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
        supplies = [Supply(tail, self.limits.free(tail), loads[tail]) for tail in loads]
        return sorted(supplies, key=lambda supply: (-supply.amount, supply.facility))

    @property
    def supply(self) -> int:
        return sum(supply.amount for supply in self.supplies)

    @cached_property
    def offers(self) -> list[tuple[int, str]]:
        """The load that each added sort point could supply, and where, heaviest first."""
        rests = ((name, loads[free:]) for name, free, loads in self.supplies if free is not None)
        offers = [(load, name) for name, rest in rests for load in rest[: self.limits.room(name)]]
        return sorted(offers, key=lambda offer: -offer[0])

    @property
    def shortfall(self) -> int | None:
        """The fewest sort points that must be added for the count to fail. None if the room is too little."""
        if any((self.limits.room(name) or 0) < 0 for name in self.limits.overflow):
            return None
        totals = enumerate(accumulate((load for load, _ in self.offers), initial=self.supply))
        more = next((added for added, total in totals if total >= self.demand), None)
        return None if more is None else more + sum(self.limits.overflow.values())

    @property
    def proves(self) -> bool:
        if not self.limits.extra:
            return self.demand > self.supply or bool(self.limits.overflow)
        return (shortfall := self.shortfall) is None or shortfall > self.limits.extra

    @property
    def heaviest(self) -> int:
        return max(self.weights.values(), default=1)

    def refutation(self) -> dict[str, Any]:
        limits = self.limits
        data = counting_refutation(
            limits.target, ((need.blocker, weight) for need, weight in self.weights.items())
        ).data
        if limits.instance.required or limits.instance.forbidden:
            data["proof"]["fixed"] = True
        return data if limits.extra == 0 else data | {"extra": limits.extra}


def open_needs(instance: Instance, needs: Iterable[Need]) -> Iterator[Need | None]:
    """Each need without its forbidden lanes, or None if a required lane meets it."""
    required, forbidden = frozenset(instance.required), frozenset(instance.forbidden)
    for blocker, lanes, _ in needs:
        yield Need(blocker, lanes - forbidden, lanes & forbidden) if required.isdisjoint(lanes) else None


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
    weights: Counter[Need] = Counter()
    for leaf in leaves(refutation["proof"]):
        for data in leaf.get("blockers", ()):
            listed = read_blocker(network, core, data, ("weight",) if "weight" in data else ())
            cut = tuple(map(str, data.get("cut", ())))
            arrivals = tuple((str(name), edges) for name, edges in data.get("arrivals", {}).items())
            lanes = () if cut or arrivals else tuple(sorted(listed))
            need = Need(Blocker(core[data["commodity"]], cut, lanes, arrivals), frozenset(listed))
            weights[need] += data.get("weight", 1)
    return {need: weight for need, weight in zip(open_needs(instance, weights), weights.values()) if need}


def count_of(instance: Instance, refutation: dict[str, Any]) -> Count | None:
    """The refutation as one count, if that is what it is."""
    if refutation["proof"]["rule"] != "counting" or refutation.get("steps"):
        return None
    return Count(Limits.of(instance, refutation), needs_of(instance, refutation))
