"""What a shape of gadget needs from its shared facilities, worked out once."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, combinations, count, pairwise
from typing import NamedTuple

from certsort.checker.clauses import Formula
from certsort.checker.network import Network
from certsort.engines.drivers.cadical import Cadical
from certsort.gadgets.borders import Allowance, border
from certsort.gadgets.lemmas.shapes import Link, Shape, Way
from certsort.gadgets.lemmas.tableau import TooHard
from certsort.model.instance import SPP, Instance
from certsort.proofs.witnesses import Unmetered

CONFLICTS, BLOCKERS, QUESTIONS = 20_000, 300, 300  # for one question, for one commodity, and for one shape


class Demand(NamedTuple):
    """A blocker of a shape. The cut is empty unless the lanes are just those that leave it."""

    commodity: int
    lanes: tuple[Link, ...]
    cut: tuple[int, ...]


class ShapeContract(NamedTuple):
    demands: list[Demand]  # lanes serve the gadget exactly if they meet each of these
    stages: dict[Link, int]  # when a sweep meets each lane: a forced one first, any other with its later end
    lanes: dict[int, list[Link]]  # out of each facility, in that order
    enough: dict[Allowance, list[Link]]  # the least allowances that serve the gadget, each with its plan
    too_little: list[Allowance]  # the greatest that do not


@lru_cache(maxsize=256)
def contract_of(shape: Shape) -> ShapeContract:
    """Raises TooHard."""
    forced = {ways[0] for ways in shape.ways if len(ways) == 1 and len(ways[0]) == 2}
    given = {(tail, head) for tail, head in [*forced, *shape.free]}
    demands = [
        demand
        for commodity, ways in enumerate(shape.ways)
        for demand in _demands(commodity, ways, set() if len(ways) == 1 and ways[0] in forced else given)
    ]
    stages = {lane: -1 if lane in forced else max(lane) for demand in demands for lane in demand.lanes}
    lanes: dict[int, list[Link]] = {}
    for lane in sorted(stages, key=stages.__getitem__):
        lanes.setdefault(lane[0], []).append(lane)
    contract = ShapeContract(demands, stages, lanes, {}, [])

    plans: dict[Allowance, list[Link]] = {}
    asked = count(1)

    def spent(allowance: Allowance) -> Allowance | None:
        if next(asked) > QUESTIONS:
            raise TooHard
        if (plan := _plan(formula_of(shape, contract, allowance)[0])) is None:
            return None
        counts = Counter(tail for tail, _ in plan)
        plans[need := tuple(counts[facility] for facility in shape.shared)] = plan
        return need

    most = tuple(min(shape.points[facility] or 0, len(lanes.get(facility, ()))) for facility in shape.shared)
    enough, too_little = border(most, spent)
    return contract._replace(enough={need: plans[need] for need in enough}, too_little=too_little)


def formula_of(shape: Shape, contract: ShapeContract, allowance: Allowance) -> tuple[Formula, dict[int, range]]:
    """The checker's clauses for a lone gadget, and the places of each facility's counter among them."""
    formula = Formula(Network(Instance(SPP, (), None, None, None, {}), Unmetered()))
    for demand in contract.demands:
        formula.add(*(formula.lane(str(tail), str(head)) for tail, head in demand.lanes))
    points = dict(enumerate(shape.points)) | dict(zip(shape.shared, allowance))
    counters = {}
    for facility, lanes in contract.lanes.items():
        if (most := points[facility]) is not None and most < len(lanes):
            first = len(formula.clauses)
            formula.add_counter(str(facility), [formula.lanes[str(tail), str(head)] for tail, head in lanes], most)
            counters[facility] = range(first, len(formula.clauses))
    return formula, counters


def _plan(formula: Formula) -> list[Link] | None:
    with Cadical() as solver:
        solver.add(formula.clauses)
        if (answer := solver.step(CONFLICTS)) is None:
            raise TooHard
        model = solver.model()
    return [(int(tail), int(head)) for (tail, head), lane in formula.lanes.items() if lane in model] if answer else None


def _demands(commodity: int, ways: tuple[Way, ...], given: set[Link]) -> Iterator[Demand]:
    """The least sets of lanes that every witness meets, where the given lanes do not count."""
    stops = (
        (way[0], *some, way[-1]) for way in ways for n in range(len(way) - 1) for some in combinations(way[1:-1], n)
    )
    witnesses = sorted({frozenset(pairwise(witness)) - given for witness in stops}, key=lambda w: (len(w), sorted(w)))
    blockers = [frozenset[Link]()]
    for witness in witnesses:
        kept = [blocker for blocker in blockers if blocker & witness]
        grown = {blocker | {lane} for blocker in blockers if not blocker & witness for lane in witness}
        blockers = kept + [blocker for blocker in grown if not any(other <= blocker for other in kept)]
        if len(blockers) > BLOCKERS:
            raise TooHard
    lanes = set(chain.from_iterable(combinations(way, 2) for way in ways))
    for blocker in sorted(blockers, key=sorted):
        cut = [ways[0][0]]
        for tail in cut:
            cut += sorted(lane[1] for lane in lanes - blocker if lane[0] == tail and lane[1] not in cut)
        exact = ways[0][-1] not in cut and blocker == {(u, v) for u, v in lanes if u in cut and v not in cut}
        yield Demand(commodity, tuple(sorted(blocker)), tuple(cut) if exact else ())
