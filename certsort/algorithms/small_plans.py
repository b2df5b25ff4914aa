"""Shrinking a plan for k commodities to at most 2^k + k facilities (Lemmas 4.1 and 4.6).

Take two facilities, neither a source, that the same witnesses visit. Let each of those witnesses skip from just before
the first of the two to the second. No facility gains a lane by it, and the witnesses get shorter. When no such pair is
left, each facility but the sources has a set of witnesses of its own. A stop that only one witness makes goes too.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from certsort.algorithms.paths import base_paths, plain_network
from certsort.checker import BadInput, Rejected
from certsort.checker.plan import require_in_closure
from certsort.checker.reading import each, pair
from certsort.model.instance import RSPP, Commodity, Instance, Lane, Path, as_instance, real_commodities


def shrink_plan(instance: Instance | dict[str, Any], lanes: Iterable[Sequence[str]]) -> list[Lane]:
    """The lanes of a plan that touches at most 2^k + k facilities, where k is the number of commodities.

    It serves the same commodities, and no facility has more lanes out than in the plan given, so it meets the same
    target and capacities. Raises BadInput if the lanes are not a plan for the instance.
    """
    instance = as_instance(instance)
    network = plain_network(instance)
    try:
        given = each("lanes", list(lanes), pair)
        heads: dict[str, list[str]] = defaultdict(list)
        for tail, head in sorted(given):
            heads[tail].append(head)
        witnesses = []
        for commodity in real_commodities(instance):
            paths = [None] if instance.problem == RSPP else base_paths(network, commodity)
            witness = next(filter(None, (_witness(heads, commodity, path) for path in paths)), None)
            if witness is None:
                raise Rejected(f"the plan does not serve {commodity}")
            witnesses.append(witness)
        if instance.problem == RSPP:
            require_in_closure(network, sorted({lane for witness in witnesses for lane in pairwise(witness)}))
    except Rejected as error:
        raise BadInput(str(error)) from None
    return sorted({lane for witness in shrink_witnesses(witnesses) for lane in pairwise(witness)})


def shrink_witnesses(witnesses: Sequence[Path]) -> list[Path]:
    """A subsequence of each witness, with the same ends."""
    paths = [list(witness) for witness in witnesses]
    sources = {path[0] for path in paths}
    visitors: dict[str, set[int]] = defaultdict(set)
    for number, path in enumerate(paths):
        for facility in path:
            if facility not in sources:
                visitors[facility].add(number)
    while True:
        for number, path in enumerate(paths):
            lonely = {facility for facility in path[1:-1] if len(visitors.get(facility, ())) == 1}
            paths[number] = [facility for facility in path if facility not in lonely]
            for facility in lonely:
                del visitors[facility]
        alike: dict[frozenset[int], list[str]] = defaultdict(list)
        for facility, numbers in visitors.items():
            if numbers:
                alike[frozenset(numbers)].append(facility)
        classes = [(shared, facilities) for shared, facilities in alike.items() if len(facilities) > 1]
        if not classes:
            return list(map(tuple, paths))
        for shared, facilities in classes:
            # Earlier cuts of this round may have changed the class. The pair furthest apart saves the most.
            still = {facility for facility in facilities if visitors[facility] == shared}
            if len(still) > 1:
                one, *_, other = (facility for facility in paths[min(shared)] if facility in still)
                for number in shared:
                    start, end = sorted((paths[number].index(one), paths[number].index(other)))
                    for facility in paths[number][start:end]:
                        visitors[facility].discard(number)
                    del paths[number][start:end]


def _witness(heads: Mapping[str, list[str]], commodity: Commodity, path: Path | None) -> Path | None:
    """A witness with the fewest lanes, along the path if one is given."""
    places = None if path is None else {facility: place for place, facility in enumerate(path)}
    previous, queue = {commodity.source: ""}, [commodity.source]
    for tail in queue:
        for head in heads.get(tail, ()):
            if head not in previous and (places is None or places.get(head, -1) > places[tail]):
                previous[head] = tail
                queue.append(head)
    if commodity.destination not in previous:
        return None
    witness = [commodity.destination]
    while witness[-1] != commodity.source:
        witness.append(previous[witness[-1]])
    return tuple(reversed(witness))
