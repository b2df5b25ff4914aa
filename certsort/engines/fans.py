"""A lower bound without an LP: routes that leave one source and never meet again each need a lane of their own."""

from collections import defaultdict
from collections.abc import Sequence

from certsort.model.instance import SPP, Commodity, Instance, Path
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import Blocker, counting_refutation


def widest_fan(instance: Instance, routes: Sequence[Path]) -> Refutation | None:
    """The best bound that a greedy choice of routes gives. Where routes are free, a fan is one commodity."""
    starting: dict[str, list[Path]] = defaultdict(list)
    for route in routes:
        starting[route[0]].append(route)
    best: list[Path] = []
    for source, own in starting.items():
        most = instance.sort_points(source, len(best))
        if most is None or len({route[1] for route in own}) <= most:
            continue
        fan = _fan(own) if instance.problem == SPP else own[:1]
        if len(fan) > most:
            if source in instance.capacities:
                return _refutation(instance, None, fan)
            best = fan
    return _refutation(instance, len(best) - 1, best) if best else None


def _fan(routes: list[Path]) -> list[Path]:
    fan, taken = [], set[str]()
    for route in sorted(routes, key=len):
        if taken.isdisjoint(route):
            fan.append(route)
            taken.update(route[1:])
    return fan


def _refutation(instance: Instance, target: int | None, fan: list[Path]) -> Refutation:
    commodities = [Commodity(route[0], route[-1], route if instance.problem == SPP else ()) for route in fan]
    return counting_refutation(target, [(Blocker(commodity, commodity[:1]), 1) for commodity in commodities])
