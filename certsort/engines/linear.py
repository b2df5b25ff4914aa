"""Both bounds by HiGHS: counting proofs from the simplex method's duals, with splits, and plans by rounding lanes."""

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from certsort.algorithms.paths import plain_network
from certsort.engines.bounds.cut_program import CutProgram
from certsort.engines.bounds.duals import refuted_target
from certsort.engines.bounds.splitting import branch_and_count
from certsort.engines.plans.rounding import round_off
from certsort.engines.progress import Bounds, Event
from certsort.engines.trivial import some_routes
from certsort.model.instance import SPP, Instance, real_commodities
from certsort.model.outcomes import Refutation
from certsort.proofs.refutations import counting_refutation

if TYPE_CHECKING:  # small instances do not load the compiled searches
    from certsort.engines.bounds.first_order import Relaxation

DOUBTS = ((0.1, 0.9), (0.03, 0.97), (0.001, 2.0))  # ever wider ranges of lane values that rounding leaves open
PATIENCE = 5  # seconds for one rounding of the first-order method's lanes


def rounded(relaxation: "Relaxation", bounds: Bounds) -> Iterator[Event]:
    """For MD-SPP: look for a plan at the first-order method's bound, near its lanes."""
    corridors, used = relaxation.corridors, np.flatnonzero(relaxation.values > 1e-3)
    values = dict(zip(corridors.named(used), relaxation.values[used].tolist()))
    for doubt in DOUBTS[:2]:
        target = max(bounds.goal, relaxation.whole_bound())
        if bounds.is_open(target):
            yield round_off(corridors.instance, values, doubt, target, PATIENCE)


def bound(instance: Instance, bounds: Bounds) -> Iterator[Event]:
    """Raise the lower bound to the LP's, and then branch and count, which can settle any instance."""
    if isinstance(stranded := some_routes(instance), Refutation):
        yield stranded
        return
    network, commodities = plain_network(instance), real_commodities(instance)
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
            if len(commodities) > 50 and instance.problem == SPP:
                for doubt in DOUBTS:
                    seconds = 1 + time.monotonic() - start
                    yield round_off(instance, program.values, doubt, target, seconds)
            found = yield from branch_and_count(network, program, target)
            if found is None:
                return
            yield found
