"""Packing bounds, which need no LP: blockers at one source that share no lane."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from certsort.checker.network import Network
from certsort.engines.progress import Bounds, Event
from certsort.engines.trivial import given_routes
from certsort.model.instance import RSPP, SPP, Commodity, Instance, Path, real_commodities
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, counting_refutation
from certsort.proofs.witnesses import Unmetered


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    yield widest_fan(instance, given_routes(instance)) if instance.problem == SPP else first_lane(instance)


def first_lane(instance: Instance) -> Refutation | None:
    """Where routes are free: a source needs a sort point."""
    stuck = [commodity for commodity in real_commodities(instance) if instance.sort_points(commodity.source, 0) == 0]
    if not stuck:
        return None
    commodity = max(stuck, key=lambda commodity: commodity.source in instance.capacities)
    source = commodity.source
    if instance.problem == RSPP:
        blocker = Blocker(commodity, (source,))
    else:  # a cut would have the checker list the base paths, which may be too many
        heads = Network(instance, Unmetered()).onward(source)
        blocker = Blocker(commodity, lanes=tuple((source, head) for head in heads if head != source))
    return counting_refutation(None if source in instance.capacities else 0, [(blocker, 1)])


def widest_fan(instance: Instance, routes: Sequence[Path]) -> Refutation | None:
    """For MD-SPP: routes that leave one source and never meet again each need a lane. They are chosen greedily."""
    starting: dict[str, list[Path]] = defaultdict(list)
    for route in routes:
        starting[route[0]].append(route)
    best: list[Path] = []
    for source, own in starting.items():
        most = instance.sort_points(source, len(best))
        if most is None or len({route[1] for route in own}) <= most:
            continue
        if len(fan := _fan(own)) > most:
            if source in instance.capacities:
                return _refutation(None, fan)
            best = fan
    return _refutation(len(best) - 1, best) if best else None


def _fan(routes: list[Path]) -> list[Path]:
    fan, taken = [], set[str]()
    for route in sorted(routes, key=len):
        if taken.isdisjoint(route):
            fan.append(route)
            taken.update(route[1:])
    return fan


def _refutation(target: int | None, fan: list[Path]) -> Refutation:
    return counting_refutation(
        target, [(Blocker(Commodity(route[0], route[-1], route), route[:1]), 1) for route in fan]
    )
