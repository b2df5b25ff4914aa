"""Fact 2: from Hitting Set to a star with path length 2, for MD-SPP or MD-RSPP-PL.

A set's source has one sink more than it has sort points, so the centre must sort for two of them. The centre has one
lane for the common sink and, for the elements, as many as the budget.
"""

from collections.abc import Collection, Iterable
from itertools import pairwise

from certsort.model.instance import SPP, Instance, Lane, Path
from certsort.reductions.reduction import require_room
from certsort.reductions.sources.hitting_set import Source

CENTRE, COMMON = "star.centre", "star.common-sink"


def target(source: Source) -> int:
    return int(max([source["budget"] + 1, *map(len, source["sets"])]))


def _sink(element: str) -> str:
    return f"element.{element}"


def _sinks(source: Source) -> dict[str, list[str]]:
    """Where the centre and each set's source send."""
    most = target(source)
    require_room(100 * (len(source["sets"]) + 1) * (most + 1))
    sinks = {CENTRE: [f"star.own-sink{number}" for number in range(1, most - source["budget"])]}
    for place, members in enumerate(source["sets"], 1):
        own = [f"set{place}.own-sink{number + 1}" for number in range(most - len(members))]
        sinks[f"set{place}.source"] = [*map(_sink, members), COMMON, *own]
    return sinks


def instance(source: Source, problem: str) -> Instance:
    routes: list[Path] = [
        (start, sink) if start == CENTRE else (start, CENTRE, sink)
        for start, sinks in _sinks(source).items()
        for sink in sinks
    ]
    commodities = [{"source": route[0], "destination": route[-1]} for route in routes]
    data = {"problem": problem, "target": target(source)}
    if problem == SPP:
        return Instance.from_dict(data | {"commodities": [c | {"route": r} for c, r in zip(commodities, routes)]})
    edges = list(dict.fromkeys(edge for route in routes for edge in pairwise(route)))
    return Instance.from_dict(data | {"path_length": 2, "edges": edges, "commodities": commodities})


def forward(source: Source, picked: Collection[str]) -> set[Lane]:
    shared = {COMMON, *(_sink(str(element)) for element in picked)}
    lanes = set()
    for start, sinks in _sinks(source).items():
        for sink in sinks:
            lanes.update([(start, CENTRE), (CENTRE, sink)] if sink in shared else [(start, sink)])
    return lanes


def back(source: Source, lanes: Iterable[Lane]) -> list[str]:
    """The centre has at most budget + 1 lanes to the sets' sinks, and two for each set, so any one can be left out."""
    stands_for = {_sink(element): element for members in source["sets"] for element in members}
    for sinks, members in zip(list(_sinks(source).values())[1:], source["sets"]):
        stands_for |= dict.fromkeys(sinks[len(members) + 1 :], members[0])
    heads = {head for tail, head in lanes if tail == CENTRE}
    return sorted({stands_for[head] for head in sorted(heads & stands_for.keys())[COMMON not in heads :]})
