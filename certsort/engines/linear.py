"""The search by linear programming: a bound from the duals, a plan from rounding, and splits where they do not meet."""

import math
import time
from collections.abc import Iterator, Sequence

from certsort.checker.limits import Meter
from certsort.checker.network import Network
from certsort.engines import first_order
from certsort.engines.bounds import Bounds, Event
from certsort.engines.cut_program import CutProgram
from certsort.engines.duals import refuted_target
from certsort.engines.presolve import presolve
from certsort.engines.rounding import round_off
from certsort.engines.splitting import branch_and_count
from certsort.engines.trivial import some_routes
from certsort.model.instance import RSPP, SPP, Instance, Path, real_commodities
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.refutations import counting_refutation
from certsort.proofs.witnesses import Unmetered

MANY = 400  # routes, from which on the first-order method beats the simplex method
DOUBTS = (
    (0.2, 0.75),
    (0.1, 0.9),
    (0.02, 0.98),
    (0.001, 2.0),
)  # ever wider ranges of lane values that rounding leaves open


def search(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    if instance.problem == SPP:
        routes = some_routes(instance)
        assert not isinstance(routes, Refutation)
        left, lanes = presolve(instance, routes, bounds.goal)
        if not left:
            yield Plan(frozenset(lanes))
            return
        short = [route for route in left if len(route) <= first_order.LONGEST]
        if len(short) >= MANY:
            yield from _by_first_order(instance, bounds, routes, short)
    yield from _by_simplex(instance, bounds)


def _targets(instance: Instance, bounds: Bounds) -> tuple[int, int]:
    """The targets at which a plan is worth having."""
    goal = min(bounds.goal, len(instance.facilities))
    if bounds.target is not None:
        return goal, goal
    return goal, len(instance.facilities) if bounds.upper is None else bounds.upper - 1


def _by_first_order(instance: Instance, bounds: Bounds, routes: list[Path], short: list[Path]) -> Iterator[Event]:
    start = time.monotonic()
    relaxation = first_order.Relaxation(instance, short)
    best, duals = 0.0, relaxation.dual
    attempts, next_attempt, next_report = 0, 60, start + 2
    while attempts < 2 * len(DOUBTS):
        relaxation.advance(20)
        if (needed := relaxation.needed_target() * (1 - 1e-6)) > best:
            best, duals = needed, relaxation.dual
        estimate = relaxation.estimate()
        lower = max(bounds.goal, math.ceil(min(best, len(relaxation.names) + 1)))
        # Rounding pays once the bound seems unable to pass another whole number.
        ripe = relaxation.steps >= next_attempt and estimate * 1.002 < lower and estimate < 1.03 * best
        ripe |= relaxation.steps >= 2 * next_attempt + 400
        closes = lower > bounds.goal if bounds.target is not None else bounds.upper == lower
        if lower > bounds.goal and (ripe or closes or time.monotonic() > next_report):
            yield relaxation.refutation(duals, refuted_target(best if best == math.inf else lower))
            next_report = start + 3 * (time.monotonic() - start)
        if ripe:
            left, settled = presolve(instance, routes, bounds.goal)
            doubt = DOUBTS[attempts // 2]
            seconds = 0.5 + (time.monotonic() - start) / 2
            values = relaxation.values(doubt[0])
            yield round_off(
                instance, [[route] for route in left], values, settled, doubt, _targets(instance, bounds), seconds
            )
            attempts, next_attempt = attempts + 1, relaxation.steps * 1.4
        yield None


def _by_simplex(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    network = Network(instance, Unmetered() if instance.problem == SPP else Meter())
    commodities = real_commodities(instance)
    choices: Sequence[Sequence[Path]] = [] if instance.problem == RSPP else list(map(network.paths, commodities))
    network.meter = Unmetered()
    program = CutProgram(network, commodities)
    start = time.monotonic()
    rounds = attempts = 0
    while True:
        target = bounds.goal
        program.assume([])
        program.aim(target, root=True)
        yield from program.solve()
        if program.objective > 1e-7 and (count := program.count(target)):
            yield counting_refutation(refuted_target(count.needed), count.blockers)
            continue
        added = program.separate(max(500, len(commodities) // 5))
        rounds += 1
        if choices and len(commodities) > 50 and (not added or rounds >= 5 * 2**attempts):
            for doubt in DOUBTS[1:2] if added else DOUBTS[1:]:
                seconds = 0.5 + (time.monotonic() - start) / 2
                yield round_off(instance, choices, program.values, set(), doubt, _targets(instance, bounds), seconds)
            attempts += 1
        yield None
        if added or target != bounds.goal:
            continue
        found = yield from branch_and_count(network, program, target)
        if found is None:
            return
        yield found
