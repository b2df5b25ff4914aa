"""From flows and their paths to the arrays of the kernel, with every lane closed."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from certsort.engines.drivers.native import Ints
from certsort.model.instance import Instance, Lane, Path
from certsort.preferences.moves import DEPTH, LANES, NEVER, UNSERVED, USES, State


class Flow(NamedTuple):
    """Any subsequence of one of the paths that keeps its ends serves the flow."""

    weight: float
    paths: Sequence[Path]


class Layout:
    def __init__(self, instance: Instance, target: int, flows: Sequence[Flow]) -> None:
        self.names = instance.facilities
        self._numbers = {name: number for number, name in enumerate(self.names)}
        paths = [path for flow in flows for path in flow.paths]
        lengths = np.fromiter(map(len, paths), np.int64)
        stops = np.fromiter(map(self._numbers.__getitem__, chain.from_iterable(paths)), np.int64)
        first_stop, first_pair = _starts(lengths), _starts(lengths * (lengths - 1) // 2)

        # Every pair of stops on every path, in the kernel's order.
        path_of = np.repeat(np.arange(len(paths), dtype=np.int32), np.diff(first_pair))
        within = np.arange(len(path_of), dtype=np.int32) - first_pair[path_of]
        later, earlier = (side.astype(np.int32)[within] for side in np.tril_indices(int(lengths.max()), -1))
        keys = stops[first_stop[path_of] + earlier] * len(self.names) + stops[first_stop[path_of] + later]
        by_lane = np.argsort(keys)
        fresh = np.diff(keys[by_lane], prepend=-1) != 0
        self._keys = keys[by_lane[fresh]]
        lane_of = np.empty(len(keys), np.int32)
        lane_of[by_lane] = np.cumsum(fresh) - 1
        tails, count = (self._keys // len(self.names)).astype(np.int32), len(self._keys)

        limits = [instance.sort_points(name, target) for name in self.names]
        counters = np.zeros(6, np.int64)
        counters[[UNSERVED, USES, LANES]] = len(flows), len(keys), count
        choices = [len(flow.paths) for flow in flows]
        self.state = State(
            first_stop=first_stop,
            first_pair=first_pair,
            flow=np.repeat(np.arange(len(flows), dtype=np.int32), choices),
            sorts=np.full(len(paths), NEVER, np.int32),
            ahead=np.zeros(len(stops), np.int64),
            lane_of=lane_of,
            first_path=_starts(choices),
            fewest=np.zeros(len(flows), np.int32),
            weight=np.array([flow.weight for flow in flows], np.float64),
            need=np.zeros(len(flows)),
            waiting_at=np.arange(len(flows), dtype=np.int32),
            waiting=np.arange(len(flows), dtype=np.int32),
            first_use=np.append(np.flatnonzero(fresh), len(keys)).astype(np.int32),
            tail=tails,
            price=np.zeros(count),
            is_open=np.zeros(count, np.int32),
            loss=np.zeros(count),
            moved=np.full(count, -99, np.int64),
            slot_of=np.arange(count, dtype=np.int32),
            slots=np.arange(count, dtype=np.int32),
            use_path=path_of[by_lane],
            use_stops=(64 * earlier + later)[by_lane],
            first_slot=_starts(np.bincount(tails, minlength=len(self.names))),
            used=np.zeros(len(self.names), np.int32),
            limit=np.array([count if most is None else min(most, count) for most in limits], np.int32),
            trail=np.zeros(2 * DEPTH + 4, np.int32),
            chances=-np.log((np.arange(1024) + 0.5) / 1024),
            seed=np.ones(1, np.int64),
            counters=counters,
            totals=np.zeros(1),
        )

    def numbers(self, lanes: frozenset[Lane]) -> Ints:
        """Of those lanes that lie along some path."""
        keys = [self._numbers[tail] * len(self.names) + self._numbers[head] for tail, head in lanes]
        return np.flatnonzero(np.isin(self._keys, keys)).astype(np.int32)

    def lanes(self, is_open: Ints) -> frozenset[Lane]:
        tails, heads = np.divmod(self._keys[is_open != 0], len(self.names))
        return frozenset((self.names[tail], self.names[head]) for tail, head in zip(tails.tolist(), heads.tolist()))


def _starts(sizes: "Sequence[int] | np.typing.NDArray[np.int64]") -> Ints:
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int32)
