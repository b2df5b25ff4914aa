"""The searches that use HiGHS: `bound` reads counting proofs from the duals, and `plan` rounds the lanes by a MIP.

On a large MD-SPP instance each runs the first-order method for itself, so that neither ever waits for the other.
"""

import time
from collections.abc import Iterator, Sequence

from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.engines import descent
from certsort.engines.bounds.cut_program import CutProgram
from certsort.engines.bounds.duals import refuted_target
from certsort.engines.bounds.splitting import branch_and_count
from certsort.engines.plans.rounding import round_off
from certsort.engines.presolve import presolve
from certsort.engines.progress import Bounds, Event, Hint
from certsort.engines.trivial import given_routes
from certsort.model.instance import RSPP, SPP, Instance, Path, real_commodities
from certsort.proofs.refutations import counting_refutation
from certsort.proofs.witnesses import Unmetered

DOUBTS = ((0.1, 0.9), (0.03, 0.97), (0.001, 2.0))  # ever wider ranges of lane values that rounding leaves open


def bound(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Raise the lower bound to the LP's, and then branch and count, which can settle any instance."""
    if instance.problem == SPP:
        yield from descent.search(instance, bounds, attempts=5)
    yield from _by_simplex(instance, bounds)


def plan(instance: Instance, bounds: Bounds, hint: Hint | None = None) -> Iterator[Event]:
    """For MD-SPP: round the hint, and then the first-order method's lanes whenever its bound has come to rest."""
    routes = given_routes(instance)
    seconds = 0.3 + len(routes) / 10_000

    def rounded(values: Hint, doubt: tuple[float, float], targets: tuple[int, int]) -> Event:
        left, settled = presolve(instance, routes, targets[0])
        return round_off(instance, [[route] for route in left], values, settled, doubt, targets, seconds)

    if hint:
        yield rounded(hint, DOUBTS[0], (bounds.goal, bounds.goal))
    relaxation = descent.relax(instance, presolve(instance, routes, bounds.goal))
    if relaxation is None:
        return
    next_attempt = 200.0 if hint else 0.0
    for attempt in range(3 * len(DOUBTS)):
        while relaxation.steps < next_attempt or not (
            relaxation.is_ripe(bounds.goal) or relaxation.steps > 2 * next_attempt + 600
        ):
            relaxation.advance()
            yield None
        target = max(bounds.goal, relaxation.whole_bound())
        if not bounds.is_open(target) or (bounds.target is not None and target > bounds.target):
            return
        doubt = DOUBTS[attempt // 3]
        seconds *= 1.7
        yield rounded(relaxation.values(doubt[0]), doubt, (target, target))
        if attempt % 3 == 1 and (above := _above(instance, bounds, target)):
            yield rounded(relaxation.values(doubt[0]), doubt, above)
        next_attempt = 1.4 * relaxation.steps


def _above(instance: Instance, bounds: Bounds, target: int) -> tuple[int, int] | None:
    """The targets above this one at which a plan would still be news."""
    most = len(instance.facilities) if bounds.upper is None else bounds.upper - 1
    return (target + 1, most) if bounds.target is None and target < most else None


def _by_simplex(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    network = Network(instance, Meter())
    commodities = real_commodities(instance)
    choices: Sequence[Sequence[Path]] = [] if instance.problem == RSPP else list(map(network.paths, commodities))
    network.meter = Unmetered()
    program = CutProgram(instance, network, commodities)
    start = time.monotonic()
    while True:
        target = bounds.goal
        program.assume([])
        program.aim(target, root=True)
        yield from program.solve()
        if program.objective > 1e-7 and (count := program.count(target)):
            yield counting_refutation(refuted_target(count.needed), count.blockers)
        elif program.separate(max(300, len(commodities) // 10)) or target != bounds.goal:
            yield None
        else:
            if len(choices) > 50:
                for doubt in DOUBTS:
                    seconds = 1 + time.monotonic() - start
                    yield round_off(instance, choices, program.values, set(), doubt, (target, target), seconds)
            found = yield from branch_and_count(network, program, target)
            if found is None:
                return
            yield found
