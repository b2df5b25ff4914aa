"""The paths along which the search may send each commodity: its route, or some of those that the network offers."""

import random
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from certsort.checker.network import Network
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Lane, Path, real_commodities
from certsort.preferences.layout import Flow
from certsort.preferences.moves import STOPS
from certsort.proofs.witnesses import WitnessFinder, shortest_path

PAIRS = 6_000_000  # of stops, on all paths together; each takes about 60 bytes while the arrays are made
PATHS, MOST = 60_000, 40  # to choose from: in all, and for one commodity
Way = tuple[Path, Path]  # a witness, and a path that it follows


def flows_of(
    instance: Instance,
    network: Network,
    plans: Sequence[frozenset[Lane]],
    weights: Mapping[Commodity, float],
    rng: random.Random,
) -> list[Flow]:
    """The first plan is valid. Each commodity gets the ways that it has in the plans, so none of them is ruled out."""
    commodities = real_commodities(instance)
    guides = [_Guide(instance, network, lanes, rng) for lanes in plans]
    extra = 0 if instance.problem == SPP else min(MOST, PATHS // len(commodities))
    longest = _longest([len(commodity.route) for commodity in commodities])
    flows = []
    for count, commodity in enumerate(commodities):
        if not count % 256:
            network.meter.spend(0, "choosing paths")
        if 0 < len(commodity.route) <= longest:
            flows.append(Flow(weights[commodity], [commodity.route]))
            continue
        ways = [way for guide in guides if (way := guide.way(commodity))]
        if len(witness := ways[0][0]) > STOPS:  # each part of it keeps its ends
            parts = [witness[start : start + STOPS] for start in range(0, len(witness) - 1, STOPS - 1)]
            flows += [Flow(weights[commodity], [part]) for part in parts]
            continue
        paths = dict.fromkeys(_thinned(way, longest, rng) for way in ways if len(way[0]) <= STOPS)
        for guide in guides if extra else ():
            others = (path for path in guide.detours(commodity) if len(path) <= STOPS and path not in paths)
            for path in islice(others, -(-extra // len(guides))):
                paths[path] = None
        flows.append(Flow(weights[commodity], list(paths)))
    return flows


def _longest(lengths: list[int]) -> int:
    """The most stops that a route may keep."""
    counts = [0] * (STOPS + 1)
    for length in lengths:
        counts[min(length, STOPS)] += 1
    pairs = {most: sum(n * min(size, most) ** 2 // 2 for size, n in enumerate(counts)) for most in range(4, STOPS + 1)}
    return max((most for most in pairs if pairs[most] <= PAIRS), default=4)


def _thinned(way: Way, most: int, rng: random.Random) -> Path:
    witness, path = way
    if len(path) <= most:
        return path
    kept = set(witness)
    kept.update(rng.sample([stop for stop in path if stop not in kept], max(0, most - len(kept))))
    return tuple(stop for stop in path if stop in kept)


class _Guide:
    """The ways of one plan, and paths that are one new lane away from them."""

    def __init__(self, instance: Instance, network: Network, lanes: frozenset[Lane], rng: random.Random) -> None:
        self.instance, self.network, self.rng, self.problem = instance, network, rng, instance.problem
        self.finder = WitnessFinder(network, sorted(lanes))
        self.tails: dict[str, list[str]] = {}
        for tail, head in sorted(lanes):
            self.tails.setdefault(head, []).append(tail)
        self._legs: dict[tuple[str, str, bool], Path] = {}

    def way(self, commodity: Commodity) -> Way | None:
        if witness := self.finder.witness(commodity):
            return witness, commodity.route or (witness if self.problem == RSPP else self.finder.base_path)
        return None

    def detours(self, commodity: Commodity) -> Iterator[Path]:
        """By way of a facility that the source bags for, or one that bags for the destination, or any other."""
        source, destination, _ = commodity
        most, near = self.instance.path_length, self.network.backward(destination)
        onward = self.network.onward(source)
        stops = [*self.finder.heads[source], *self.tails.get(destination, ())]
        self.rng.shuffle(stops)
        others = self.instance.facilities
        yield self._leg(source, destination, planned=False)
        for stop in dict.fromkeys([*stops, *self.rng.sample(others, min(len(others), 2 * MOST))]):
            if stop in commodity[:2] or stop not in near or stop not in onward:
                continue
            if most is not None and onward[stop] + near[stop] > most:
                continue
            for first, second in ((True, True), (True, False), (False, True), (False, False)):
                path = self._leg(source, stop, planned=first) + self._leg(stop, destination, planned=second)[1:]
                if len(set(path)) == len(path) and (most is None or len(path) <= most + 1):
                    yield path
                    break

    def _leg(self, start: str, end: str, *, planned: bool) -> Path:
        """The plan's own way, if that is wanted and it has one; else the shortest."""
        if (key := (start, end, planned)) not in self._legs:
            arrivals = self.finder.arrivals(start).get(end) if planned else None
            stops = arrivals[-1].path() if arrivals else (start, end)
            if self.problem != RSPP:
                path: Path = (start,)
                for head in stops[1:]:
                    path += shortest_path(self.network, path[-1], head)[1:]
                stops = path
            self._legs[key] = stops
        return self._legs[key]
