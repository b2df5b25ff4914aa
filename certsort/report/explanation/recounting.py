"""Finding a count that a person can follow: few commodities, and small whole weights.

The LP gives each blocker a weight of at most 1 and maximises demand less supply. Its vertices have most weights at 0 or
1. Charging for each unit of weight then drives out the blockers that add little (Dinkelbach's method, on the ratio of
the margin to the demand). Last, commodities are left out one at a time for as long as a count remains.
"""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from math import gcd
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from certsort.algorithms.paths import base_paths
from certsort.checker.blockers import lanes_across
from certsort.checker.network import Network
from certsort.model.instance import RSPP, RSPP_PL, SPP, Commodity, Instance, Lane, real_commodities
from certsort.proofs.refutations import Blocker
from certsort.proofs.witnesses import Unmetered
from certsort.report.explanation.counts import Count, Limits, Need, core_of, count_of, effort, needs_of, open_needs

INFINITY = highspy.kHighsInf
AFFORDABLE = 150_000  # entries in the matrix, up to which the simplex method takes a second or two
MOST_PATHS = 2000  # base paths of one commodity that are worth listing
SCALES = (*range(1, 13), 14, 16, 20, 24, 30, 40, 60, 120, 360, 2520, 10**5)


def recount(instance: Instance, refutation: dict[str, Any], seconds: float) -> dict[str, Any] | None:
    """The simplest count that refutes the same and is found in the time, if there is any."""
    deadline, limits = time.monotonic() + seconds, Limits.of(instance, refutation)
    given = needs_of(instance, refutation)
    best = count_of(instance, refutation)
    for plain in [{}, *({need: 1} for need in islice((need for need in given if not need.lanes), 1))]:
        if (count := Count(limits, plain)).proves:  # by the required lanes alone, or a flow that has no way
            return count.refutation()
    for pool in _pools(instance, core_of(instance, refutation), given):
        found = list(Program(limits, pool, deadline).counts())
        best = min([*found, *([best] if best else [])], key=effort, default=None)
        if best and best.heaviest > 1 and found:
            best = _evened(best, pool, deadline)
        if found or time.monotonic() > deadline:
            break
    if best is None:
        return None
    best = _trimmed(best, deadline)
    return (_irreducible(best, deadline) if len(best.weights) < 5000 else best).refutation()


def _pools(instance: Instance, core: Sequence[Commodity], given: dict[Need, int]) -> Iterator[list[Need]]:
    """Sets of blockers to try in turn. The shortest count often lies outside the proof that a solver came upon."""
    if (cuts := _plain_cuts(instance, real_commodities(instance))) is not None and len(given) < AFFORDABLE // 5:
        yield [*cuts, *given]
        return
    # A large proof usually says the same thing about many sources, so the few with the most weight may be enough.
    weight_at = Counter({commodity.source: 0 for commodity in core})
    for need, weight in given.items():
        weight_at[need.blocker.commodity.source] += weight
    ranked, size = [source for source, _ in weight_at.most_common()], 4
    while True:
        sources = set(ranked[:size])
        cuts = _plain_cuts(instance, (commodity for commodity in core if commodity.source in sources))
        yield [*(cuts or ()), *(need for need in given if need.blocker.commodity.source in sources)]
        if size >= len(ranked):
            return
        size *= 2


def _plain_cuts(instance: Instance, commodities: Iterable[Commodity]) -> list[Need] | None:
    """A parcel must leave its source, and get past each stop of a given route. None if that is too many."""
    network, needs, entries = Network(instance, Unmetered()), [], 0
    for commodity in commodities:
        source, destination, route = commodity
        if source == destination:
            continue
        if len(route) ** 3 > 6 * AFFORDABLE:
            return None
        if instance.problem == RSPP_PL and next(islice(base_paths(network, commodity), MOST_PATHS, None), None):
            return None
        for cut in [route[:end] for end in range(1, len(route))] if instance.problem == SPP else [(source,)]:
            needs.append(Need(Blocker(commodity, cut), frozenset(lanes_across(network, commodity, set(cut)))))
            entries += len(needs[-1].lanes) + (len(network.paths(commodity)) if instance.problem != RSPP else 0)
        if entries > AFFORDABLE:
            return None
    return list(filter(None, open_needs(instance, needs)))


class Program:
    """A facility with c sort points supplies c·level + the sum of its loads above the level, at the best level.

    A pool of B supplies B·λ, and each facility's room once more for every unit by which its level is above λ.
    """

    def __init__(self, limits: Limits, pool: Iterable[Need], deadline: float) -> None:
        self.limits, self.deadline = limits, deadline
        distinct: dict[frozenset[Lane], Need] = {}
        for need in pool:
            distinct.setdefault(need.lanes, need)
        self.needs = list(distinct.values())
        rows: dict[Lane, int] = {}
        columns = [[rows.setdefault(lane, len(rows)) for lane in sorted(need.lanes)] for need in self.needs]
        signs = [1.0] * sum(map(len, columns)) + [-1.0] * len(rows)
        rows_at: dict[str, list[int]] = {}
        for (tail, _), row in rows.items():
            rows_at.setdefault(tail, []).append(row)
        costs = [-1.0] * len(columns) + [1.0] * len(rows)
        columns += [[row] for row in rows.values()]
        size = len(rows)

        def add(cost: int, lowers: list[int], raises: list[int]) -> None:
            columns.append(lowers + raises)
            costs.append(cost)
            signs.extend([-1.0] * len(lowers) + [1.0] * len(raises))

        for facility, own in rows_at.items():
            if (most := limits.free(facility)) is not None and most < len(own):
                add(most, own, [size] if limits.pool > 0 else [])
                if limits.pool > 0 and (room := limits.room(facility)) is not None:
                    add(min(room, len(own)), [size], [])
                size += limits.pool > 0
        if size > len(rows):
            add(limits.pool, list(range(len(rows), size)), [])
        starts = np.fromiter(accumulate(map(len, columns), initial=0), np.int32)
        self.model = highspy.Highs()  # type: ignore[no-untyped-call]
        self.model.silent()
        self.model.setOptionValue("solver", "simplex")
        nothing, zeros = np.zeros(size, np.int32), np.zeros(size)
        self.model.addRows(size, np.full(size, -INFINITY), zeros, 0, nothing, nothing[:0], zeros[:0])
        self.model.addCols(
            len(columns),
            np.array(costs),
            np.zeros(len(columns)),
            np.where(np.arange(len(columns)) < len(self.needs), 1.0, INFINITY),
            int(starts[-1]),
            starts[:-1],
            np.fromiter(chain.from_iterable(columns), np.int32),
            np.array(signs),
        )

    def solve(self) -> tuple[float, NDArray[np.float64]] | None:
        """What the best weights gain, and those weights. None if they gain nothing, or the time is up."""
        left = self.deadline - time.monotonic()
        if left <= 0 or not self.needs:
            return None
        self.model.setOptionValue("time_limit", self.model.getRunTime() + left)
        self.model.run()
        if self.model.getModelStatus() != highspy.HighsModelStatus.kOptimal or self.model.getObjectiveValue() > -1e-7:
            return None
        return -self.model.getObjectiveValue(), np.array(self.model.getSolution().col_value[: len(self.needs)])

    def counts(self) -> Iterator[Count]:
        charge, columns = 0.0, np.arange(len(self.needs), dtype=np.int32)
        while solution := self.solve():
            gain, weights = solution
            if count := self.whole(weights):
                yield count
            ratio = charge + gain / weights.sum()
            if 0.999 * ratio <= charge * 1.0001:
                return
            charge = 0.999 * ratio
            self.model.changeColsCost(len(columns), columns, np.full(len(columns), charge - 1))

    def whole(self, weights: NDArray[np.float64]) -> Count | None:
        """The first scale at which the rounded weights still prove it."""
        for scale in SCALES:
            scaled = weights * (scale / weights.max())
            rounded = np.rint(scaled).astype(int)
            divisor = gcd(*map(int, np.unique(rounded)))
            chosen = {self.needs[index]: int(rounded[index]) // divisor for index in np.flatnonzero(rounded)}
            if (count := Count(self.limits, chosen)).proves:
                return count
            if time.monotonic() > self.deadline:
                break
        return None

    def integral(self, heaviest: int) -> Count | None:
        """Any whole weights up to `heaviest` that prove it."""
        size, left = len(self.needs), self.deadline - time.monotonic()
        if left <= 0 or not size:
            return None
        columns = np.arange(size, dtype=np.int32)
        self.model.changeColsBounds(size, columns, np.zeros(size), np.full(size, float(heaviest)))
        self.model.changeColsIntegrality(size, columns, np.ones(size, np.uint8))
        self.model.setOptionValue("solver", "choose")
        options = {"time_limit": left, "objective_target": -0.5, "objective_bound": -0.5}
        for option, value in options.items():
            self.model.setOptionValue(option, value)
        self.model.run()
        weights = np.rint(self.model.getSolution().col_value[:size]).astype(int)
        chosen = {self.needs[index]: int(weights[index]) for index in np.flatnonzero(weights > 0)}
        count = Count(self.limits, chosen)
        return count if count.proves else None

    def allow(self, columns: list[int], allowed: bool) -> None:
        zeros = np.zeros(len(columns))
        self.model.changeColsBounds(len(columns), np.array(columns, np.int32), zeros, zeros + allowed)


def _evened(count: Count, pool: list[Need], deadline: float) -> Count:
    """Ask the integer program for small weights, on the blockers that involve no other facility."""
    facilities = {supply.facility for supply in count.supplies}
    near = [need for need in pool if all(tail in facilities for tail, _ in need.lanes)]
    for heaviest in range(1, min(count.heaviest, 4)):
        share = time.monotonic() + min((deadline - time.monotonic()) / 8, 5)
        if even := Program(count.limits, near, share).integral(heaviest):
            return min(count, _trimmed(even, deadline), key=effort)
    return count


def _trimmed(count: Count, deadline: float) -> Count:
    """Spend the margin: leave out runs of blockers, ever shorter, for as long as the same weights prove it."""
    size = len(count.weights) // 2
    while size:
        needs = sorted(count.weights, key=lambda need: (count.weights[need], -len(need.lanes), need.blocker))
        for start in range(0, len(needs), size):
            if time.monotonic() > deadline or len(needs) ** 2 > 200_000 * size:
                return count
            dropped = set(needs[start : start + size])
            rest = {need: weight for need, weight in count.weights.items() if need not in dropped}
            if (smaller := Count(count.limits, rest)).proves:
                count = smaller
        size //= 2
    return count


def _irreducible(count: Count, deadline: float) -> Count:
    """Leave out each commodity in turn and weigh the rest afresh, keeping what is no harder to follow."""
    pool = [*count.weights, *(_plain_cuts(count.limits.instance, count.core) or ())]
    program = Program(count.limits, pool, deadline)
    columns: dict[Commodity, list[int]] = {}
    for column, need in enumerate(program.needs):
        columns.setdefault(need.blocker.commodity, []).append(column)
    for commodity, own in columns.items():
        if time.monotonic() > deadline:
            break
        program.allow(own, False)
        if commodity in count.core:
            solution = program.solve()
            smaller = program.whole(solution[1]) if solution else None
            if smaller and (smaller.heaviest <= count.heaviest or effort(smaller) < effort(count)):
                count = smaller
            else:
                program.allow(own, True)
    return count
