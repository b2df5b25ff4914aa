"""Many plans from one, for proving a core minimal without a solver call for each of its commodities.

Take a plan that serves all of a core but one commodity. Give that one a lane, and take another lane from the same
facility. If just one other commodity loses its witness, that one is needed too, and the step repeats from there.
SAT solvers that shrink cores call this model rotation.
"""

from collections.abc import Iterator
from itertools import chain, combinations, islice, pairwise

from certsort.algorithms.paths import base_paths
from certsort.checker.network import Network
from certsort.model.instance import RSPP, Commodity, Instance, Lane
from certsort.proofs.witnesses import Unmetered, WitnessFinder

MOST_TRIES = 200  # lanes to try for one commodity


def rotations(
    core: Instance, lanes: frozenset[Lane], left_out: Commodity, known: set[Commodity]
) -> Iterator[tuple[Commodity, frozenset[Lane]] | None]:
    """Commodities outside `known`, each with lanes that serve all the others. None lets the caller look at a clock."""
    network, seen, pending = Network(core, Unmetered()), {left_out, *known}, [(left_out, lanes)]
    while pending:
        left_out, lanes = pending.pop()
        finder = WitnessFinder(network, sorted(lanes))
        riders: dict[Lane, list[Commodity]] = {}
        for commodity in core.commodities:
            for lane in pairwise(finder.witness(commodity) or ()):
                riders.setdefault(lane, []).append(commodity)
        for added in islice(_candidates(network, left_out), MOST_TRIES):
            yield None
            if (
                added in lanes
                or added in core.forbidden
                or not WitnessFinder(network, lanes | {added}).witness(left_out)
            ):
                continue
            for removed in sorted(lane for lane in lanes if lane[0] == added[0] and lane not in core.required):
                if seen.issuperset(riders.get(removed, ())):
                    continue
                changed = lanes - {removed} | {added}
                finder = WitnessFinder(network, changed)
                lost = list(islice((c for c in (left_out, *riders[removed]) if not finder.witness(c)), 2))
                if len(lost) == 1 and lost[0] not in seen:
                    seen.add(lost[0])
                    pending.append((lost[0], changed))
                    yield lost[0], changed


def _candidates(network: Network, commodity: Commodity) -> Iterator[Lane]:
    source, destination, _ = commodity
    if network.instance.problem == RSPP:
        return ((tail, destination) for tail in [source, *network.heads(source, destination)] if tail != destination)
    return chain.from_iterable(combinations(path, 2) for path in base_paths(network, commodity))
