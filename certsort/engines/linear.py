"""The searches by linear programming: `bound` reads counting proofs from the duals, and `plan` rounds the lanes.

On a large MD-SPP instance each runs the first-order method for itself, so that neither ever waits for the other.
"""

import time
from collections.abc import Iterator, Sequence
from functools import partial

from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.engines.bounds import Bounds, Event
from certsort.engines.cut_program import CutProgram
from certsort.engines.duals import refuted_target
from certsort.engines.first_order import LONGEST, Relaxation
from certsort.engines.presolve import presolve
from certsort.engines.rounding import round_off
from certsort.engines.splitting import branch_and_count
from certsort.engines.trivial import given_routes
from certsort.model.instance import RSPP, SPP, Instance, Path, real_commodities
from certsort.model.outcomes import Plan
from certsort.proofs.refutations import counting_refutation
from certsort.proofs.witnesses import Unmetered

MANY = 300  # routes, from which on the first-order method beats the simplex method
DOUBTS = ((0.1, 0.9), (0.03, 0.97), (0.001, 2.0))  # ever wider ranges of lane values that rounding leaves open


def bound(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Raise the lower bound to the LP's, and then branch and count, which can settle any instance."""
    if instance.problem == SPP and (relaxation := _relaxation(instance, given_routes(instance), bounds.goal)):
        start = time.monotonic()
        next_report = start + 2
        while relaxation.steps < 6000:
            relaxation.advance()
            reached, ripe = relaxation.whole_bound(), relaxation.is_ripe(bounds.goal)
            closes = bounds.target is not None or reached == bounds.upper
            if reached > bounds.goal and (ripe or closes or time.monotonic() > next_report):
                yield relaxation.refutation()
                next_report = start + 3 * (time.monotonic() - start)
            if ripe and relaxation.steps > 1500:
                break
            yield None
    yield from _by_simplex(instance, bounds)


def plan(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """For MD-SPP: round the first-order method's lanes whenever its bound seems to have come to rest."""
    routes, start = given_routes(instance), time.monotonic()
    relaxation = _relaxation(instance, routes, bounds.goal)
    if relaxation is None:
        left, lanes = presolve(instance, routes, bounds.goal)
        yield None if left else Plan(frozenset(lanes))
        return
    next_attempt = 0.0
    for attempt in range(3 * len(DOUBTS)):
        while relaxation.steps < next_attempt or not (
            relaxation.is_ripe(bounds.goal) or relaxation.steps > 2 * next_attempt + 600
        ):
            relaxation.advance()
            yield None
        target = max(bounds.goal, relaxation.whole_bound())
        if not bounds.is_open(target) or (bounds.target is not None and target > bounds.target):
            return
        left, settled = presolve(instance, routes, target)
        doubt = DOUBTS[attempt // 3]
        rounded = partial(round_off, instance, [[route] for route in left], relaxation.values(doubt[0]), settled, doubt)
        seconds = 1 + (time.monotonic() - start)
        found = rounded((target, target), seconds)
        if found is None and attempt % 3 == 1 and (above := _above(instance, bounds, target)):
            found = rounded(above, seconds)
        yield found
        next_attempt = 1.4 * relaxation.steps


def _relaxation(instance: Instance, routes: list[Path], target: int) -> Relaxation | None:
    short = [route for route in presolve(instance, routes, target).routes if len(route) <= LONGEST]
    return Relaxation(instance, short) if len(short) >= MANY else None


def _above(instance: Instance, bounds: Bounds, target: int) -> tuple[int, int] | None:
    """The targets above this one at which a plan would still be news."""
    most = len(instance.facilities) if bounds.upper is None else bounds.upper - 1
    return (target + 1, most) if bounds.target is None and target < most else None


def _by_simplex(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    network = Network(instance, Meter())
    commodities = real_commodities(instance)
    choices: Sequence[Sequence[Path]] = [] if instance.problem == RSPP else list(map(network.paths, commodities))
    network.meter = Unmetered()
    program = CutProgram(network, commodities)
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
