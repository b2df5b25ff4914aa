"""Both bounds of a large MD-SPP instance from the first-order method: proofs from its duals, plans from its lanes.

It needs numpy alone and pauses often, so it can run in the caller's own process.
"""

import time
from collections.abc import Iterator

from certsort.engines.bounds.first_order import LONGEST, Relaxation
from certsort.engines.plans.swapping import Swapper
from certsort.engines.presolve import Presolved, presolve
from certsort.engines.progress import Bounds, Event, Hint
from certsort.engines.trivial import given_routes
from certsort.model.instance import Instance
from certsort.model.outcomes import Plan

MANY = 300  # routes, from which on the first-order method beats the simplex method
FIRST_PLAN = 200  # steps after which a plan is tried even if the bound still moves


def relax(instance: Instance, presolved: Presolved) -> Relaxation | None:
    short = [route for route in presolved.routes if len(route) <= LONGEST]
    return Relaxation(instance, short) if len(short) >= MANY else None


def search(instance: Instance, bounds: Bounds, attempts: int, hint: Hint | None = None) -> Iterator[Event]:
    """Try for a plan ever more rarely, and give up after so many attempts at a bound that has come to rest.

    The likely lanes are then left in `hint`.
    """
    presolved = presolve(instance, given_routes(instance), bounds.goal)
    relaxation = relax(instance, presolved)
    if relaxation is None:
        yield None if presolved.routes else Plan(frozenset(presolved.lanes))
        return
    start, last_attempt = time.monotonic(), 0
    next_report = start + 2
    while attempts and relaxation.steps < 1000 * attempts:
        relaxation.advance()
        reached, ripe = relaxation.whole_bound(), relaxation.is_ripe(bounds.goal)
        closes = bounds.target is not None or reached == bounds.upper
        if reached > bounds.goal and (ripe or closes or time.monotonic() > next_report):
            yield from _from_cores(instance, relaxation, reached)
            if reached > bounds.goal:
                yield relaxation.refutation()
            next_report = start + 3 * (time.monotonic() - start)
        if relaxation.steps >= (1.4 * last_attempt if ripe else max(FIRST_PLAN, 2 * last_attempt)):
            last_attempt = relaxation.steps
            attempts -= ripe
            yield from _plans(relaxation, presolved, bounds)
            if not ripe:
                yield from _from_cores(instance, relaxation, max(reached, bounds.goal) + 1)
        yield None
    if hint is not None:
        hint.update(relaxation.values(0.1))


def _from_cores(instance: Instance, whole: Relaxation, wanted: int) -> Iterator[Event]:
    """Try for this bound on the routes of the dearest sources alone. That converges sooner, to a shorter proof."""
    count = sum(len(block.routes) for block in whole.blocks)
    for part in (32, 8, 3) if count >= 10 * MANY else ():
        core = Relaxation(instance, whole.dearest_routes(count // part + 1))
        while (
            core.whole_bound() < wanted
            and core.steps < whole.steps * min(part, 16) / 8
            and not core.is_ripe(wanted - 1)
        ):
            core.advance()
            yield None
        if core.whole_bound() >= wanted:
            yield core.refutation()
            return


def _plans(relaxation: Relaxation, presolved: Presolved, bounds: Bounds) -> Iterator[Event]:
    """Swap lanes for as long as that keeps paying."""
    done = {tail for tail, _ in presolved.lanes}
    lanes = presolved.lanes | {(route[0], route[-1]) for route in presolved.routes if len(route) > LONGEST}
    target = max(bounds.goal, relaxation.whole_bound())
    swapper = Swapper(relaxation, target, done)
    while swapper.best > target and swapper.rounds < swapper.best_round + relaxation.steps // 3:
        yield None
        swapper.advance()
    if swapper.best < (len(relaxation.names) if bounds.upper is None else bounds.upper):
        yield Plan(frozenset(lanes.union(lane for lane in swapper.best_lanes() if lane[0] not in done)))
