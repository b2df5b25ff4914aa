"""The `sat` method: CaDiCaL on the checker's own clauses, so that its NO is a proof as it stands.

The clauses are exact for MD-SPP and MD-RSPP-PL. For MD-RSPP a cycle can vouch for itself, so a model may leave a
commodity unserved; the facilities that its source then reaches are a cut, which is added as a blocker.
"""

from collections.abc import Iterable, Iterator, Sequence

from certsort.algorithms.paths import base_paths, plain_network
from certsort.checker.blockers import lanes_across
from certsort.checker.clauses import Formula
from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.engines.drivers.cadical import Cadical
from certsort.engines.methods.direct import DirectFormula
from certsort.engines.presolve.presolved import Presolved
from certsort.engines.progress import Bounds, Event
from certsort.model.instance import RSPP, RSPP_PL, Commodity, Instance, Lane, has_fixed_lanes, real_commodities
from certsort.model.outcomes import EXTRA, TARGET, Plan, Refutation
from certsort.proofs.refutations import Blocker, Core

IDLE = 4  # facilities that can only pass parcels on, from which on they are bypassed first
PRICE = 30  # steps of the meter for the clauses of a base path, over the square of its length
LONG = 20  # facilities on a route


def is_affordable(instance: Instance) -> bool:
    """Are there few enough base paths for the checker to build their clauses? An estimate, on the careful side."""
    if instance.problem != RSPP_PL:
        return True
    left, network = _meter(instance).left, plain_network(instance)
    for commodity in real_commodities(instance):
        for path in base_paths(network, commodity):
            if (left := left - PRICE * len(path) ** 2) < 0:
                return False
    return True


def _meter(instance: Instance) -> Meter:
    """The checker's allowance: a formula that it would refuse to build is of no use."""
    meter = Meter()
    meter.spend(-1000 * min(len(instance.commodities), 50_000), "reading the instance")
    return meter


def attempt(instance: Instance, target: int | None) -> Plan | Refutation:
    """Decide one target (None: no limit but the capacities)."""
    return next(found for found in _steps(instance, target) if found is not None)


def _steps(instance: Instance, level: int | None, minimize: str = TARGET) -> Iterator[Plan | Refutation | None]:
    """Pauses, and at last the answer. A step holds only where no lane is fixed and no sort point is added."""
    may_bypass = level in (0, 1) and minimize == TARGET and not has_fixed_lanes(instance)
    presolved = Presolved.of(instance, level).bypassed(least=IDLE) if may_bypass else None
    if presolved is None or not presolved.steps:
        yield from _by_clauses(instance, level, minimize)
        return
    for found in _by_clauses(presolved.instance, level, minimize):
        yield presolved.lifted(found) if isinstance(found, Refutation) else found


def _by_clauses(instance: Instance, level: int | None, minimize: str) -> Iterator[Plan | Refutation | None]:
    commodities = real_commodities(instance)
    network = Network(instance, _meter(instance))
    target, extra = (instance.target, level) if minimize == EXTRA else (level, 0)
    formula = DirectFormula(network, target)
    for commodity in commodities:
        formula.add_reachability(commodity)
    reachability = len(formula.clauses)
    formula.add_fixed()
    formula.add_limits(target, (), extra)
    limits = len(formula.clauses)

    blockers: dict[int, Blocker] = {}  # by the places of their clauses

    def block(blocker: Blocker, lanes: Iterable[Lane]) -> None:
        blockers[len(formula.clauses)] = blocker
        formula.add_blocker(set(lanes))

    if instance.problem == RSPP_PL:
        for lanes, blocker in _end_cuts(network, commodities).items():
            block(blocker, lanes)
    with Cadical(phase=0, stabilize=0) as solver:  # plans hold few lanes, and the hard answer is NO
        solver.add(formula.for_solver())
        for assumptions in _stages(formula, commodities):
            solver.learn_from(assumptions, 2000)
            yield None
        while (answer := solver.step()) is not False:
            if answer:
                model = solver.model()
                plan = frozenset(lane for lane, variable in formula.lanes.items() if variable in model)
                missed = list(_cuts(commodities, plan)) if instance.problem == RSPP else []
                if not missed:
                    yield Plan(plan)
                    return
                for blocker in missed:
                    block(blocker, lanes_across(network, blocker.commodity, set(blocker.cut)))
                solver.add(formula.for_solver())
            yield None
        trimmed = solver.trimmed()
    # The checker gets only the blockers that are cited, and puts them before the fixed lanes and the limits.
    cited = [place for place in formula.cited(trimmed) if place in blockers]
    core = Core()
    proof = {
        "rule": "resolution",
        "reachability": [core.number(commodity) for commodity in commodities],
        "blockers": [core.blocker(blockers[place]) for place in cited],
        "lrat": formula.lrat(trimmed, [*range(reachability), *cited, *range(reachability, limits)]),
    }
    yield core.refutation(level, proof | ({"fixed": True} if has_fixed_lanes(instance) else {}))


def _end_cuts(network: Network, commodities: Sequence[Commodity]) -> dict[frozenset[Lane], Blocker]:
    """Some lane leaves the source, and some lane enters the destination. A solver would find that out path by path."""
    cuts = {}
    for commodity in commodities:
        source, destination, _ = commodity
        if len(paths := network.paths(commodity)) > 1:
            stops = sorted({stop for path in paths for stop in path[1:-1]})
            cuts[frozenset((source, head) for head in [*stops, destination])] = Blocker(commodity, (source,))
            cuts[frozenset((tail, destination) for tail in [source, *stops])] = Blocker(commodity, (source, *stops))
    return cuts


def _stages(formula: Formula, commodities: Sequence[Commodity]) -> Iterator[list[int]]:
    """For each facility that long routes share, from their ends backwards: that all of them are served from there.

    A proof about such routes is an induction along them, which the solver is slow to find by itself.
    """
    stages: dict[str, dict[int, None]] = {}
    left: dict[str, int] = {}
    for _, destination, route in commodities:
        rest: str | int = destination
        for count, facility in enumerate(reversed(route[:-1] if len(route) > LONG else ())):
            rest = formula.variables["serves", facility, rest]
            stages.setdefault(facility, {})[rest] = None
            left[facility] = max(count, left.get(facility, 0))
    return (list(stages[facility]) for facility in sorted(left, key=left.__getitem__) if len(stages[facility]) > 1)


def _cuts(commodities: Sequence[Commodity], lanes: frozenset[Lane]) -> Iterator[Blocker]:
    heads: dict[str, list[str]] = {}
    for tail, head in lanes:
        heads.setdefault(tail, []).append(head)
    reach: dict[str, set[str]] = {}
    for commodity in commodities:
        if commodity.source not in reach:
            seen = reach[commodity.source] = {commodity.source}
            queue = [commodity.source]
            for tail in queue:
                queue += [head for head in heads.get(tail, ()) if head not in seen]
                seen.update(heads.get(tail, ()))
        if commodity.destination not in reach[commodity.source]:
            yield Blocker(commodity, tuple(sorted(reach[commodity.source])))


def search_if_affordable(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if is_affordable(instance):
        yield from search(instance, bounds)


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Halve the range of open levels until the question is settled."""
    while not bounds.settled:
        level = bounds.target
        if level is None and bounds.upper is not None:
            level = (bounds.lower + bounds.upper - 1) // 2
        for found in _steps(instance, level, bounds.minimize):
            yield found
            if not bounds.is_open(level):
                break
