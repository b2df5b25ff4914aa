"""Branch and count: where the LP has a gap, split on a lane and count in each branch."""

from collections.abc import Generator

from certsort.checker.network import Network
from certsort.engines.bounds.cut_program import CutProgram
from certsort.engines.bounds.duals import Choice
from certsort.engines.bounds.trees import MOST_BLOCKERS, Closed, deepest, joined, written
from certsort.model.outcomes import Plan, Refutation
from certsort.proofs.refutations import Core
from certsort.proofs.witnesses import WitnessFinder


def branch_and_count(
    network: Network, program: CutProgram, target: int
) -> Generator[None, None, Plan | Refutation | None]:
    """Decide one target, pausing after each LP. It returns None where the proof would be too deep or too large."""
    program.aim(target, root=False)
    room = MOST_BLOCKERS

    def explore(choices: list[Choice]) -> Generator[None, None, Plan | Closed | None]:
        nonlocal room
        program.assume(choices)
        while True:
            yield from program.solve()
            if program.objective > 1e-7 and (count := program.count(target)):
                room -= len(count.blockers)
                return Closed(count, set(count.choices))
            yield
            if not program.separate(200):
                break
        if all(abs(value - round(value)) < 1e-6 for value in program.values.values()):
            lanes = frozenset(lane for lane, value in program.values.items() if value > 0.5)
            finder = WitnessFinder(network, lanes)
            return Plan(lanes) if program.objective < 1e-6 and all(map(finder.witness, program.commodities)) else None
        lane = min(
            (lane for lane, value in program.values.items() if 1e-6 <= value <= 1 - 1e-6),
            key=lambda lane: abs(program.values[lane] - 0.6),
        )
        if len(choices) >= deepest() or room < 0:
            return None
        branches = []
        for held in (True, False):
            found = yield from explore([*choices, (lane, held)])
            if not isinstance(found, Closed) or (lane, held) not in found.choices:
                return found  # a proof that does not rely on this split closes both of its branches
            branches.append(found)
        return joined(lane, *branches)

    found = yield from explore([])
    if not isinstance(found, Closed):
        return found
    core = Core()
    return core.refutation(target, written(core, found.proof))
